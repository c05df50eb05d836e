module Main exposing (..)

import Left exposing (size)
import Right exposing (..)

-- error in use: name titled "AMBIGUOUS NAME"
use = size
