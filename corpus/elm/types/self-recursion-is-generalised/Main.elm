module Main exposing (..)

-- type: List a -> List a
rev xs =
    case xs of
        [] -> []
        x :: rest -> rev rest ++ [ x ]

-- type: ( List Char, List String )
use = ( rev [ 'a' ], rev [ "b" ] )
