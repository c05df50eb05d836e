module Main exposing (..)

-- error in pick: pattern titled "MISSING PATTERNS"
pick m =
    case m of
        Just (Ok _) -> 1
        Nothing -> 2
