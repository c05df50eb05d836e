module Main exposing (..)

-- error in size: pattern titled "MISSING PATTERNS"
size xs =
    case xs of
        [] -> 0
        _ :: _ :: _ -> 2
