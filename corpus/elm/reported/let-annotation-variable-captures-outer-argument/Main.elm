-- Prompted by elm/compiler#1839.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Crashes with its internal compiler-bug message instead of reporting that the annotation is too general.
module Main exposing (..)

-- error in countAll: type
countAll entries =
    let
        copy : Maybe thing
        copy = entries
    in
    'n'
