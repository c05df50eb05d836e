module Main exposing (..)

-- error in Point: name titled "NAME CLASH"
type alias Point = { x : Int }

type Shape = Point
