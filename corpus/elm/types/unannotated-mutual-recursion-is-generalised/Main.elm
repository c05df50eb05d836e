-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Wrongly rejects it: it does not generalise the whole unannotated group.
module Main exposing (..)

-- type: List a -> List a
odds xs =
    case xs of
        [] -> []
        x :: rest -> x :: evens rest

-- type: List a -> List a
evens xs = odds (List.drop 1 xs)

-- type: ( List Char, List String )
use = ( odds [ 'a' ], evens [ "b" ] )
