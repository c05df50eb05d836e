port module Main exposing (..)

type alias Out a msg = a -> Cmd msg

port send : Out Int msg

-- type: Cmd msg
go = send 1
