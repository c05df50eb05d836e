module Imperial exposing (..)


type Length
    = Foot


foot : Length
foot =
    Foot
