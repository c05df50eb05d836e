module Main exposing (..)

-- error in half: type titled "TYPE MISMATCH"
half : number
half = 0.5
