module Main exposing (..)

import List exposing (..)
import Dict exposing (..)
-- type: ( List a -> List a, Dict k v -> List k )
use = ( reverse, keys )
