module Metric exposing (metre)

metre : Float
metre = 1
