module Main exposing (..)

type Bool = True | False

-- error in size: type titled "TYPE MISMATCH"
size = if True then 1 else 2
