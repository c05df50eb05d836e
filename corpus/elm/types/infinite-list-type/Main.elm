module Main exposing (..)

-- error in grow: type titled "INFINITE TYPE"
grow x = x :: x
