module Main exposing (..)

-- type: ( List Char, List String, Float )
both =
    let
        none = List.reverse []
        n = 1 + 1
    in
    ( 'a' :: none, "b" :: none, toFloat n + n )
