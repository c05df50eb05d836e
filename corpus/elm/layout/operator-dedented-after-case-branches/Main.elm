-- error in this file: syntax titled "SYNTAX PROBLEM"
module Main exposing (..)

count b =
    case b of
        True -> "yes"
        False -> "no"
    |> String.length
