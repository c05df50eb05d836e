-- error in this file: name titled "BAD EXPORT"
module Main exposing (Point(..))

type alias Point = { x : Int }
