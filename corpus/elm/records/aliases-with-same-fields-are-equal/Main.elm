module Main exposing (..)

type alias Point = { x : Int }

type alias Offset = { x : Int }

convert : Point -> Offset
convert p = p

-- type: Bool
same = Point 1 == Offset 1
