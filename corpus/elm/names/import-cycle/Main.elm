-- error in this program: project titled "IMPORT CYCLE"
module Main exposing (..)

import Ping

size = 1
