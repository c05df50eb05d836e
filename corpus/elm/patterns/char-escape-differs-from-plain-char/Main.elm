module Main exposing (..)

-- type: Char -> String
pick c =
    case c of
        'n' -> "letter"
        '\n' -> "newline"
        _ -> "other"
