module Main exposing (..)

import Token

-- error in forged: name titled "NAMING ERROR"
forged = Token.Token 1
