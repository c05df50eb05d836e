module Main exposing (..)

-- type: List a -> ( Maybe a, List a )
pick xs =
    case xs of
        x :: _ as whole -> ( Just x, whole )
        [] as none -> ( Nothing, none )
