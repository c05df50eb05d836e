module Main exposing (..)

type alias Row a = { zed : a, apple : Char }

-- type: Char -> Row String
partial = Row "z"

-- type: Char
letter = (Row () 'a').apple
