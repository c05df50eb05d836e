module Main exposing (..)

import Set as S

-- error in none: name titled "NAMING ERROR"
none = Set.empty
