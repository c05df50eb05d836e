module Main exposing (..)

-- error in first: pattern titled "UNSAFE PATTERN"
first xs =
    let
        (x :: _) = xs
    in
    x
