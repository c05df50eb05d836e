-- known-gap: the stray annotation also counts as a duplicate of the definition.
-- error in this file: syntax titled "EXPECTING DEFINITION"
module Main exposing (..)

size : Int
type Gap = Gap
size = 1
