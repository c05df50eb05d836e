module Main exposing (..)

import Facade

-- error in red: name titled "NAMING ERROR"
red = Inner.Red
