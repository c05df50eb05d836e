module Main exposing (..)

-- error in sorted: type titled "TYPE MISMATCH"
sorted = List.sort [ { x = 1 } ]
