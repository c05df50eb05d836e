module Main exposing (..)

-- error in point: name titled "NAME CLASH"
point = { x = 1, x = 2 }
