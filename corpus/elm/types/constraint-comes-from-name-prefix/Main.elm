module Main exposing (..)

sum : number1 -> numberOfCats -> ( number1, numberOfCats )
sum a b = ( a + 1, b * 2 )

low : comparableKey -> appendable_x -> ( comparableKey, appendable_x )
low k s = ( min k k, s ++ s )
