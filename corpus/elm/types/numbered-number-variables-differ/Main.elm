module Main exposing (..)

-- error in sum: type titled "TYPE MISMATCH"
sum : number1 -> number2 -> number1
sum a b = a + b
