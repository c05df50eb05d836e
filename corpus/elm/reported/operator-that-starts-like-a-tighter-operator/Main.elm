-- Prompted by stil4m/elm-syntax#258.
module Main exposing (..)

-- type: number -> number -> Bool
uneven total part = total - part /= 1

-- type: (Bool -> a) -> Bool -> a
guarded check flag = check <| flag && flag
