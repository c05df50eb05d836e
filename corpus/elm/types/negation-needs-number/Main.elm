module Main exposing (..)

text = "a"

-- error in flipped: type titled "TYPE MISMATCH"
flipped = -text
