module Main exposing (..)

same : numbers -> numbers
same x = x

-- error in use: type titled "TYPE MISMATCH"
use = same "text"
