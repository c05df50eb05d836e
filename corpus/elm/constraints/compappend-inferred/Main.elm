module Main exposing (..)

-- type: compappend -> compappend -> compappend
biggerJoin a b = if a < b then a ++ b else b
