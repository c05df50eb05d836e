module Main exposing (..)

-- error in size: pattern titled "REDUNDANT PATTERN"
size xs =
    case xs of
        _ :: _ -> 1
        [ _, _ ] -> 2
        [] -> 0
