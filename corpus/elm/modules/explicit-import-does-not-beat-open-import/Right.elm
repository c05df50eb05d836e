module Right exposing (..)

size = 2
