module Main exposing (..)

-- error in main: type titled "BAD FLAGS"
main : Program Order () ()
main =
    Platform.worker
        { init = \_ -> ( (), Cmd.none )
        , update = \_ m -> ( m, Cmd.none )
        , subscriptions = \_ -> Sub.none
        }
