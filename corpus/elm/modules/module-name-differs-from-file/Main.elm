module Main exposing (..)

import Data.Shape

size = 1
