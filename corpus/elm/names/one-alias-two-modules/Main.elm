module Main exposing (..)

import List as C
import Set as C
-- type: C.Set a -> List a
use = C.toList >> C.reverse
