port module Main exposing (..)

import Array exposing (Array)

type alias Row = { id : Int, tags : Array String, at : Maybe ( Float, Bool ) }

port send : List Row -> Cmd msg

port hear : (() -> msg) -> Sub msg

-- type: Sub (Maybe ())
listen = hear Just
