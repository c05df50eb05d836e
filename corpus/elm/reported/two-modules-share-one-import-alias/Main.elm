-- Prompted by intellij-elm/intellij-elm#269.
module Main exposing (..)

import Metric as Unit
import Imperial as Unit

-- type: Float
span = Unit.metre + Unit.yard
