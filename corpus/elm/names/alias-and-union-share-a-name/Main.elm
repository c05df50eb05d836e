module Main exposing (..)

-- error in Shape: name titled "NAME CLASH"
type Shape = Round

type alias Shape = Int
