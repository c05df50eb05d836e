-- Prompted by elm/compiler#1281.
module Main exposing (..)

ranked : List number -> List number
ranked = List.sort

-- type: List number -> Maybe number
topScore scores = List.maximum (List.map abs scores)
