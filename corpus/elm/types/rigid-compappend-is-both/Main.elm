module Main exposing (..)

join : compappend -> compappend -> compappend
join x y = max x y ++ y

-- type: ( String, List number )
use = ( join "a" "b", join [ 1 ] [ 2 ] )
