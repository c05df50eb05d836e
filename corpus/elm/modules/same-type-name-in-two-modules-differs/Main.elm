module Main exposing (..)

import Left
import Right

-- error in ids: type titled "TYPE MISMATCH"
ids = [ Left.Id, Right.Id ]
