module Main exposing (..)

less : comparable -> List comparable -> Bool
less x xs = ( x, xs ) < ( x, [] )
