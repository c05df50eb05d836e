module Main exposing (..)

join x y = max x y ++ y

-- error in use: type titled "TYPE MISMATCH"
use = join [ True ] [ False ]
