module Main exposing (..)

-- error in getZ: type titled "TYPE MISMATCH"
getZ : { x : Int } -> Int
getZ { z } = z
