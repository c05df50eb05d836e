module Main exposing (..)

{-| Module notes.
@docs nothingByThisName
-}

import Set

{-| A type. -}
type Coin = Heads

{-| A value. -}
toss : Coin
toss = Heads
