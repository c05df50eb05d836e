module Main exposing (..)

-- type: Bool -> Char
pick b =
        case b of
  True -> 'y'
  False -> 'n'
