module Main exposing (..)

-- error in both: type titled "TYPE MISMATCH"
both f =
    let
        call x = f x
    in
    ( call 'a', call "b" )
