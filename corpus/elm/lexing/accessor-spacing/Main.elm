module Main exposing (..)

-- type: (({ b | size : a } -> a) -> c) -> c
applied f = f .size
-- type: { c | size : { b | width : a } } -> a
access r = r.size.width
-- type: (number -> { b | size : a }) -> a
paren f = (f 1).size
-- type: Char
literal = { size = 'a' }.size
