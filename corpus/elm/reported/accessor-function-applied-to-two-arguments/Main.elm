-- Prompted by elm-tooling/elm-language-server#454.
module Main exposing (..)

-- type: { count : String -> Int, shout : String -> String }
tools = { shout = String.toUpper, count = String.length }

-- type: Int
total = negate <| .count tools "abc"

-- type: { a | step : Char -> b } -> b
runStep box = .step box 'x'
