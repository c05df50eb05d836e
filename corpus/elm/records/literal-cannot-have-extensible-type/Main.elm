module Main exposing (..)

-- error in made: type titled "TYPE MISMATCH"
made : { r | name : String }
made = { name = "n" }
