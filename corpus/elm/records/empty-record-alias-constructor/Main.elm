module Main exposing (..)

type alias Blank = {}

-- type: Bool
same = Blank == {}
