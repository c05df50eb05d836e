module Main exposing (..)

-- error in half: type titled "TYPE MISMATCH"
half xs = List.length xs / 2
