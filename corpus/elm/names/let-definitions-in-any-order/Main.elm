module Main exposing (..)

-- type: ( Char, Char )
result =
    let
        c = ( a, b )
        ( a, _ ) = ( b, () )
        b = 'b'
    in
    c
