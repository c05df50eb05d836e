-- error in this file: syntax titled "UNFINISHED LIST"
module Main exposing (..)

sizes = [
    1,
    2
]
