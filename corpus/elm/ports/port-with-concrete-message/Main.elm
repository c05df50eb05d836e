port module Main exposing (..)

-- error in send: type titled "BAD PORT"
port send : Int -> Cmd ()
