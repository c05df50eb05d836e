module Left exposing (..)

type Id = Id
