module Main exposing (..)

-- error in table: name titled "NAMING ERROR"
table = Dict.empty
