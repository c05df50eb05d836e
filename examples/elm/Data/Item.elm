module Data.Item exposing (Item, label, price)

import View.Money


type alias Item =
    { name : String, cents : Int, count : Int }


price : Item -> Int
price item =
    item.cents * item.count


label : Item -> String
label item =
    item.name ++ " " ++ View.Money.format (price item)
