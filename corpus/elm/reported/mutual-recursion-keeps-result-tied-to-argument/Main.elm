-- Prompted by elm/compiler#2274.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Unsound: accepts a Char as a String; rejects it once both functions are annotated.
module Main exposing (..)

ping count load = pong count load

pong count load = if count then ping False load else load

-- error in wrong: type
wrong : String
wrong = ping True 'c'
