module Main exposing (..)

-- error in pick: pattern titled "MISSING PATTERNS"
pick t =
    case t of
        ( True, _ ) -> 1
        ( _, True ) -> 2
