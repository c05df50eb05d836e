module Main exposing (..)

type Größe = Élan | Ωmega
-- type: Größe
größe = Élan
-- type: a -> { año : a }
λx ñ = { año = ñ }
