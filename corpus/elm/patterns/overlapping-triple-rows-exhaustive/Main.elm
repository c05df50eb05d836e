module Main exposing (..)

-- type: ( Bool, Bool, Bool ) -> Char
pick t =
    case t of
        ( True, False, _ ) -> 'a'
        ( _, True, False ) -> 'b'
        ( False, _, True ) -> 'c'
        ( True, True, True ) -> 'd'
        ( False, False, False ) -> 'e'
