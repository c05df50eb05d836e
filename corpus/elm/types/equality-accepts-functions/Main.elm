module Main exposing (..)

-- type: Bool
same = identity == not

-- type: a -> a -> Bool
anything x y = x /= y
