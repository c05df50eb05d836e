-- error in this file: name titled "UNKNOWN EXPORT"
module Main exposing (size, singleton)

import Set exposing (singleton)

size = 1
