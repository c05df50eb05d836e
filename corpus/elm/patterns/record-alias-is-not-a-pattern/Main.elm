module Main exposing (..)

type alias Point = { x : Int }

-- error in getX: name titled "BAD PATTERN"
getX (Point x) = x
