module Main exposing (..)

-- type: () -> ( Char, String )
both u = ( case u of () -> 'a', (case u of () -> "b") ++ "c" )

-- type: Bool -> () -> Float
choose b u = if b then case u of () -> 1.5 else 2
