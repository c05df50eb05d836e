module Facade exposing (..)

import Inner

red = Inner.Red
