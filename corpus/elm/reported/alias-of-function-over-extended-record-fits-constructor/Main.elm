-- Prompted by elm-tooling/elm-language-server#494.
module Main exposing (..)

type alias Priced r = { r | cents : Int }
type alias Rule r = Priced r -> Bool
type Filter r = Filter (Rule r)

plain : Rule {} -> Filter {}
plain = Filter

-- type: Filter {}
cheap = plain (\item -> item.cents < 500)
