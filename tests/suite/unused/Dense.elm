module Main exposing (total,idle)
import Dict -- not needed
import Set as S exposing (Set,size)
-- This one is not used.
idle = 1 -- nor is this remark

-- This one is.
type T = A | B Int String | C
type alias R = {a:Int,b:Int, -- about b
  c:Int}

{- Not used
   at all. -}
other = 2

f t = case t of
  A -> 0
  B n _ -> n
  C -> 1
g ({a} as r) (B2 x as y) = let u = 1 in x + r.b
type U = B2 Int
total = f(B 1 "-- text") + g (R 1 2 3) (B2 (size (S.singleton 'é')))
