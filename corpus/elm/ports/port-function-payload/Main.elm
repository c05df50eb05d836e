port module Main exposing (..)

-- error in send: type titled "PORT ERROR"
port send : (Int -> Int) -> Cmd msg
