module Main exposing (..)

-- One mistake, although `item` is also unused.
-- error: unbound-type-variable titled "TYPE VARIABLE PROBLEMS"
type alias Many item = List itme
