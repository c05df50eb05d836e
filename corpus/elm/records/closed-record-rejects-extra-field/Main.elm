module Main exposing (..)

getX : { x : Int } -> Int
getX p = p.x

-- error in use: type titled "TYPE MISMATCH"
use = getX { x = 1, y = 2 }
