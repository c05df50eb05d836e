module Main exposing (..)

type alias Named r = { r | name : String }

type alias Aged r = { r | age : Int }

person : Named (Aged {})
person = { age = 1, name = "n" }

swap : Named (Aged r) -> Aged (Named r)
swap p = p
