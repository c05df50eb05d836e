module Inner exposing (..)

type Colour = Red
