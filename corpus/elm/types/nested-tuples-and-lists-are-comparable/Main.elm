module Main exposing (..)

-- type: Bool
less = ( 1, [ ( 'a', "b" ) ], 2.5 ) < ( 2, [], 0 )

-- type: comparable -> comparable1 -> Bool
parts a b = ( a, [ b ] ) < ( a, [] )
