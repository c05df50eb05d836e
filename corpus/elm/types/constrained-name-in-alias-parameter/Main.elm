module Main exposing (..)

type alias Twice number = ( number, number )

words : Twice String
words = ( "a", "b" )
