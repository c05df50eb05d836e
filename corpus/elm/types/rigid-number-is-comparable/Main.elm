module Main exposing (..)

bigger : number -> number -> number
bigger x y = max x y + 1

-- type: number -> number -> number
inferred x y = if x < y then x + y else y
