module Main exposing (..)

-- type: number
three = 3

-- type: ( Int, Float )
use = ( three // 2, three / 2 )
