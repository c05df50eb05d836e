-- Prompted by elm/compiler#1945.
module Main exposing (..)

import Set exposing (singleton)
import List exposing (singleton)

-- error in lone: name titled "AMBIGUOUS NAME"
lone = singleton 'q'
