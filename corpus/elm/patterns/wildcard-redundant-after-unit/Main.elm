module Main exposing (..)

-- error in pick: pattern titled "REDUNDANT PATTERN"
pick u =
    case u of
        () -> 1
        _ -> 2
