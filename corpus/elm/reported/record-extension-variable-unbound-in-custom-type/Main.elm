-- Prompted by elm-tooling/elm-language-server#678.
module Main exposing (..)

-- error in Parcel: name titled "UNBOUND TYPE VARIABLE"
type Parcel
    = Parcel { rest | grams : Int }
