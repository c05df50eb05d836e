module Main exposing (..)

-- error in less: type titled "TYPE MISMATCH"
less : appendable -> Bool
less x = x < x
