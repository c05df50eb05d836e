module Main exposing (..)

type alias Named r = { r | name : String }

-- error in made: name titled "NAMING ERROR"
made = Named "n"
