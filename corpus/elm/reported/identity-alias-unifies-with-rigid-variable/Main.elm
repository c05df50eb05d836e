-- Prompted by elm/compiler#2292.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Wrongly rejects it, reporting a mismatch between item and Same item, which are the same type.
module Main exposing (..)

type alias Same thing = thing

wrap : item -> Same item
wrap given = given
