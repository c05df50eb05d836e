module Main exposing (..)

type Length unit = Length Float

inches : Length { imperial : () }
inches = Length 1

-- error in metres: type titled "TYPE MISMATCH"
metres : Length { metric : () }
metres = inches
