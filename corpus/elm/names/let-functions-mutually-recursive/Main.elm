module Main exposing (..)

-- type: number -> Bool
parity =
    let
        even n = n == 0 || odd (n - 1)
        odd n = n /= 0 && even (n - 1)
    in
    even
