module Main exposing (..)

-- error in knot: type titled "INFINITE TYPE"
knot r = { r | self = r }
