module Main exposing (..)

-- error in Tagged: name titled "UNUSED TYPE VARIABLE"
type alias Tagged tag = Int
