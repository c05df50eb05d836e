module Main exposing (..)

-- error in age: type titled "TYPE MISMATCH"
age : { r | name : String } -> Int
age p = p.age
