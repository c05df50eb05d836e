module Main exposing (..)

-- type: List a -> List a
odds xs =
    case xs of
        [] -> []
        x :: rest -> x :: evens rest

-- type: List a -> List a
evens xs = odds (List.drop 1 xs)
