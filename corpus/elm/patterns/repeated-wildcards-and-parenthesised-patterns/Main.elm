module Main exposing (..)

-- type: a -> b -> ( c, d ) -> d
pick _ _ ((( _, (x) ))) = x
