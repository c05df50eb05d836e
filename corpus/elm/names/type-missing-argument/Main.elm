module Main exposing (..)

-- error in none: name titled "TOO FEW ARGS"
none : Maybe
none = Nothing
