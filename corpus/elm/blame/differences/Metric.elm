module Metric exposing (..)


type Length
    = Metre


measure : Length -> Int
measure _ =
    1
