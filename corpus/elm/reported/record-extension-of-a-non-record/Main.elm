-- Prompted by elm/compiler#1785.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Crashes on an ill-formed type instead of reporting that Char is not a record.
module Main exposing (..)

type alias Titled r = { r | title : String }

-- error in heading: type
heading : Titled Char -> String
heading page = page.title
