-- known-gap: each of the two arguments gets an error, where the compiler reports only the first.
module Main exposing (..)

join x y = max x y ++ y

-- error in use: type titled "TYPE MISMATCH"
use = join [ True ] [ False ]
