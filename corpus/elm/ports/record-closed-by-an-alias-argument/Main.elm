port module Main exposing (..)

-- The compiler takes an extensible alias for extensible in a port, whatever its argument.


type alias Placed r =
    { r | x : Int }


-- error: bad-port titled "PORT ERROR"
port send : Placed { y : Int } -> Cmd msg
