module Data.Cart exposing (Cart, add, empty, total)

import Data.Item as Item exposing (Item)


type Cart
    = Empty
    | With Item Cart


empty : Cart
empty =
    Empty


add : Item -> Cart -> Cart
add =
    With


total : Cart -> Int
total cart =
    case cart of
        Empty ->
            0

        With item rest ->
            Item.price item + total rest
