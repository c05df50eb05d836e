module Main exposing (..)

-- type: String
text = "\u{0041}\u{10FFFF}\'"
-- type: List Char
letters = [ '\u{1F600}', '😀', '"', '\'', '\\' ]
