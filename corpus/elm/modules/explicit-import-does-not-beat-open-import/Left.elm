module Left exposing (..)

size = 1
