module Main exposing (..)

import Left
import Right

-- type: Left.Id -> Right.Id
convert Left.Id = Right.Id
