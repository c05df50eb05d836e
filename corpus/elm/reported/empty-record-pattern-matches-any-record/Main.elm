-- Prompted by elm-tooling/elm-language-server#571.
module Main exposing (..)

ignoreSize : { width : Float } -> Char
ignoreSize {} = 'k'

-- type: ( Bool, Bool )
both =
    let
        anyRecord {} = True
    in
    ( anyRecord { depth = 'd' }, anyRecord {} )
