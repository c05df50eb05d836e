module Main exposing (..)

-- type: ( Char, String )
pair =
    let same x = x
    in ( same 'a', same "b" )
