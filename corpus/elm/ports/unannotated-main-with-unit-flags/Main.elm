module Main exposing (..)

-- type: Program () Char msg
main =
    Platform.worker
        { init = \() -> ( 'm', Cmd.none )
        , update = \_ m -> ( m, Cmd.none )
        , subscriptions = \_ -> Sub.none
        }
