module Pong exposing (..)

import Ping

pong = 1
