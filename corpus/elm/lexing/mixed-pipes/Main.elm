-- error in this file: syntax titled "INFIX PROBLEM"
module Main exposing (..)

both f g x = f <| x |> g
