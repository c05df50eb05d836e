module Main exposing (..)

import Helper

size = Helper.size
