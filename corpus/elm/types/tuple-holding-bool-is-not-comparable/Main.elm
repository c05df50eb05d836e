module Main exposing (..)

-- error in less: type titled "TYPE MISMATCH"
less = max ( 1, True )
