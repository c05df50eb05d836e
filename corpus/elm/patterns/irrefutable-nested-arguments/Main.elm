module Main exposing (..)

type Wrap a = Wrap a

-- type: Wrap ( Wrap a2, { b | b : Wrap a1 }, () ) -> Wrap a -> ( a2, a1, a )
peel (Wrap ( Wrap a, { b }, () )) =
    let
        (Wrap c) = b
    in
    \(Wrap d) -> ( a, c, d )
