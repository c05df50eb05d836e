module Main exposing (..)

-- error in change: type titled "TYPE MISMATCH"
change = let r = { size = 'a' } in { r | size = "b" }
