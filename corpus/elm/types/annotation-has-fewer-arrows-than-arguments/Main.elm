module Main exposing (..)

-- error in size: type titled "BAD TYPE ANNOTATION"
size : Int -> Int
size a b = a
