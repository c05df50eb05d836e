-- error in this file: project titled "MODULE NOT FOUND"
module Main exposing (..)

import Nowhere

size = 1
