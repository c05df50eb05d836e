module Main exposing (..)

-- type: number -> number -> number
minus = (-)
-- type: a -> List a -> List a
cons = (::)
-- type: a -> (a -> b) -> b
pipe = (|>)
-- type: (b -> c) -> (a -> b) -> a -> c
after = (<<)
