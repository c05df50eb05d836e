module Ping exposing (..)

import Pong

ping = 1
