module Main exposing (..)

-- type: Maybe (List (Result () Order)) -> Char
pick m =
    case m of
        Just (Ok LT :: _) -> 'a'
        Just (Err () :: _) -> 'b'
        Just (Ok _ :: _) -> 'c'
        Just [] -> 'd'
        Nothing -> 'e'
