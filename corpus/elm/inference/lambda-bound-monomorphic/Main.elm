module Main exposing (..)

-- error in pair: type titled "TYPE MISMATCH"
pair same = ( same 'a', same "b" )
