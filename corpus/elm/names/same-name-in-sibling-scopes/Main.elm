module Main exposing (..)

-- type: Result String Int -> Int
pick r =
    case r of
        Ok v -> (\w -> w) v
        Err v -> let w = String.length v in w

-- type: a -> { pick : Result String Int -> Int, v : a }
fields v = { v = v, pick = pick }
