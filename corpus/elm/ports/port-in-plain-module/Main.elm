-- error in this file: syntax titled "UNEXPECTED PORTS"
module Main exposing (..)

port send : Int -> Cmd msg
