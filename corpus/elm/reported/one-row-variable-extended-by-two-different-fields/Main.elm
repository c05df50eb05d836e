-- Prompted by elm/compiler#2027.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Hangs, passing 2.5 GB of memory within 15 seconds.
module Main exposing (..)

link : { r | north : Char } -> { r | south : Char } -> Bool
link _ _ = True

-- error in loopBack: type
loopBack place = link place place
