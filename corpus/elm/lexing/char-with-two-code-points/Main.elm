-- error in this file: syntax titled "NEEDS DOUBLE QUOTES"
module Main exposing (..)

letter = 'ab'
