-- Prompted by elm/compiler#1418.
module Main exposing (..)

-- error in repeatFor: type titled "INFINITE TYPE"
repeatFor left step state =
    if left < 1 then
        state
    else
        repeatFor (left - 1) (step state) step
