module Main exposing (..)

-- type: Maybe Char -> Bool -> Char
pick a b =
    case a of
        Just x ->
            case b of
              True -> x
              False -> 'n'
        Nothing -> 'z'
