module Main exposing (..)

-- snapshot


type Shape
    = Circle Float
    | Square Float


{-| One wrong name makes three constraints fail.
-}
area : Shape -> String -> Float
area shape unit =
    case unit of -- error: mismatch at `unit` saying "the patterns of this `case` match Shape, but `unit` is String"
        Circle radius ->
            pi * radius ^ 2

        Square side ->
            side ^ 2


{-| Giving up the annotation would mend both of these, but they are two mistakes.
-}
pair : ( Int, Int )
pair =
    ( "one" -- error: mismatch at `"one"` saying "the annotation of `pair` needs Int here, but"
    , 'b' -- error: mismatch at `'b'` saying "the annotation of `pair` needs Int here, but `'b'` is Char"
    )
