module Main exposing (..)

-- error in odd: type titled "TYPE MISMATCH"
odd a = (a + a) ++ a
