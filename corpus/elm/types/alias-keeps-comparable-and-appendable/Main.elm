module Main exposing (..)

type alias Key = ( Int, Label )

type alias Label = String

less : Key -> Label -> Bool
less k s = k < ( 0, s ++ s )
