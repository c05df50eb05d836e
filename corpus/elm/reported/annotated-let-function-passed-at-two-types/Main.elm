-- Prompted by intellij-elm/intellij-elm#402.
module Main exposing (..)

-- type: ( List Char, Maybe (List Bool) )
pairs =
    let
        twice : item -> List item
        twice one = [ one, one ]
    in
    ( List.concatMap twice [ 'a' ], Maybe.map twice (Just True) )
