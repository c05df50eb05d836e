module Main exposing (..)

-- error in loop: type titled "INFINITE TYPE"
loop f = f f
