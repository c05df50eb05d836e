-- error in this file: syntax titled "MISSING SINGLE QUOTE"
module Main exposing (..)

next x' = 1
