-- error in this file: syntax titled "NAME MISMATCH"
module Main exposing (..)

size : Int

other = 1
