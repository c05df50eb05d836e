module Main exposing (..)

-- type: Maybe String -> String
pick m =
    case m of
        Just s -> s -- note
        Nothing -> """a
b"""
