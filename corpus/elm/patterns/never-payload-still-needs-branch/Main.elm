module Main exposing (..)

-- error in value: pattern titled "MISSING PATTERNS"
value : Result Never a -> a
value r =
    case r of
        Ok a -> a
