module Main exposing (..)

-- error in bump: type titled "TYPE MISMATCH"
bump : comparable -> comparable
bump x = x + 1
