module Main exposing (..)

point = { x = 1 }

-- error in moved: type titled "TYPE MISMATCH"
moved = { point | y = 2 }
