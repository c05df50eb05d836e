module Main exposing (..)

type Nest a = Flat a | Deep (Nest (List a))

-- error in depth: type titled "TYPE MISMATCH"
depth : Nest a -> Int
depth n =
    case n of
        Flat _ -> 0
        Deep inner -> 1 + depth inner
