module Main exposing (..)

-- type: ( Int, Char, String ) -> Bool
pick t =
    case t of
        ( 0, 'a', _ ) -> True
        ( 0, _, "s" ) -> True
        _ -> False
