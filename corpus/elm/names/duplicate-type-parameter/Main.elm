module Main exposing (..)

-- error in Two: name titled "NAME CLASH"
type Two a a = Two a
