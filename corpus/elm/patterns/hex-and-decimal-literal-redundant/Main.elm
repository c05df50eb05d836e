module Main exposing (..)

-- error in pick: pattern titled "REDUNDANT PATTERN"
pick n =
    case n of
        16 -> 'a'
        0x10 -> 'b'
        _ -> 'c'
