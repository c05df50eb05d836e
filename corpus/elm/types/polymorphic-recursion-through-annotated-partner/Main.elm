module Main exposing (..)

type Nest a = Flat a | Deep (Nest (List a))

depth : Nest a -> Int
depth n =
    case n of
        Flat _ -> 0
        Deep inner -> 1 + again inner

again : Nest b -> Int
again n = depth n
