-- error in this file: syntax titled "WEIRD NUMBER"
module Main exposing (..)

size = 1. + 2
