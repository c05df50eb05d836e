module Main exposing (..)

-- error in move: name titled "NAME CLASH"
move r = { r | x = 1, x = 2 }
