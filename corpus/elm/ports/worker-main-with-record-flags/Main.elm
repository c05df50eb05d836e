module Main exposing (..)

main : Program { seed : Int, names : List String } Char Never
main =
    Platform.worker
        { init = \_ -> ( 'm', Cmd.none )
        , update = \_ m -> ( m, Cmd.none )
        , subscriptions = \_ -> Sub.none
        }
