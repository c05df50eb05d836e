module Main exposing (..)

-- type: Char
start = step 3

-- type: number -> Char
step n = if n > 0 then 'a' else start
