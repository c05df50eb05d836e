module Item exposing (Item, price)


type alias Item =
    { name : String, cents : Int, count : Int }


price : Item -> Int
price item =
    item.cents * item.count
