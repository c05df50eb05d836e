module Main exposing (..)

-- error in check: type titled "TYPE MISMATCH"
check b = b |> not == not
