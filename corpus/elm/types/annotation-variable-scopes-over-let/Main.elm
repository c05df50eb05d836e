module Main exposing (..)

twice : a -> List a
twice x =
    let
        copy : a
        copy = x
    in
    [ x, copy ]
