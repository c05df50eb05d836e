-- error in this file: syntax titled "UNEXPECTED PATTERN"
module Main exposing (..)

pick n =
    case n of
        1.5 -> True
        _ -> False
