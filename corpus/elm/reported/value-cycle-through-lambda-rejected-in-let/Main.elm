-- Prompted by elm/compiler#2322.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- 0.19.3 prints the CYCLIC VALUE heading and dies with a segmentation fault (no output at all with --report=json).
module Main exposing (..)

type Stream = More Char (() -> Stream)

-- error in dots: name titled "CYCLIC VALUE"
dots : Stream
dots =
    let
        again = More '.' (\_ -> again)
    in
    again
