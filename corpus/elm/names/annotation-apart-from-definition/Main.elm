-- error in this file: syntax titled "EXPECTING DEFINITION"
module Main exposing (..)

size : Int
type Gap = Gap
size = 1
