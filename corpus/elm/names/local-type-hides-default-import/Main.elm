module Main exposing (..)

type Maybe a = Just a a | Nothing

-- type: Maybe Char
mine = Just 'a' 'b'

convert : Maybe a -> Maybe.Maybe a
convert m =
    case m of
        Just a _ -> Maybe.Just a
        Nothing -> Maybe.Nothing
