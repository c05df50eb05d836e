module Main exposing (..)

import Data.Token as Token exposing (Token)

-- type: List Token
tokens = [ Token.make 1 ]

-- type: Bool
same = Token.make 1 == Token.make 2
