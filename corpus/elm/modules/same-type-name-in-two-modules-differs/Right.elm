module Right exposing (..)

type Id = Id
