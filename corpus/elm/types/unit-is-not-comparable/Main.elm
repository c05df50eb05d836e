module Main exposing (..)

-- error in order: type titled "TYPE MISMATCH"
order = compare () ()
