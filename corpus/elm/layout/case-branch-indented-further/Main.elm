-- error in this file: syntax titled "UNEXPECTED ARROW"
module Main exposing (..)

pick b =
    case b of
        True -> 1
          False -> 2
