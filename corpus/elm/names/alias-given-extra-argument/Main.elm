module Main exposing (..)

type alias Label = String

-- error in text: name titled "TOO MANY ARGS"
text : Label Int
text = "a"
