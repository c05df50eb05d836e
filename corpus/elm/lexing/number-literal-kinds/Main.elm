module Main exposing (..)

-- type: number
hex = 0xFFab
-- type: Float
power = 1e3
-- type: Float
small = 2.5E-3
-- type: Float
plus = 1e+2
-- type: number
negHex = -0x1e
