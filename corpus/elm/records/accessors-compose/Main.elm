module Main exposing (..)

-- type: { b | outer : { a | inner : c } } -> c
deep = .outer >> .inner

-- type: List { c | a : a, b : b } -> List ( a, b )
pairs = List.map (\r -> ( .a r, r.b ))
