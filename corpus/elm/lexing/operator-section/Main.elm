-- error in this file: syntax titled "UNFINISHED OPERATOR FUNCTION"
module Main exposing (..)

bump = (+ 1)
