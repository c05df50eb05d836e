-- error in this file: syntax titled "UNFINISHED DEFINITION"
module Main exposing (..)

size =
    let
        inner =
        1
    in
    inner
