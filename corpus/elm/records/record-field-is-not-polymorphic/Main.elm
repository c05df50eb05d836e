module Main exposing (..)

-- error in both: type titled "TYPE MISMATCH"
both r = ( r.same 'a', r.same "b" )
