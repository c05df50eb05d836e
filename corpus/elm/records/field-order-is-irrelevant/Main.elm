module Main exposing (..)

-- type: List { x : Char, y : String }
points = [ { x = 'a', y = "b" }, { y = "c", x = 'd' } ]
