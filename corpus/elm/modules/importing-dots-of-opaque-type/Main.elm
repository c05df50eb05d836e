module Main exposing (..)

import Token exposing (Token(..))

keep : Token -> Token
keep t = t
