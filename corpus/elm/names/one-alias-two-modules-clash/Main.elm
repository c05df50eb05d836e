module Main exposing (..)

import List as C
import Set as C
-- error in use: name titled "AMBIGUOUS NAME"
use = C.isEmpty
