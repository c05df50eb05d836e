module Main exposing (..)

-- error in both: type titled "TYPE MISMATCH"
both =
    case identity of
        same -> ( same 'a', same "b" )
