module Main exposing (..)

type Stream = Stream (() -> Stream)

-- type: Stream
ones = Stream (\_ -> ones)
