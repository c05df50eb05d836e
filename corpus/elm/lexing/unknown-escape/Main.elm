-- error in this file: syntax titled "UNKNOWN ESCAPE"
module Main exposing (..)

text = "bell\a"
