module Main exposing (receipt, total)

import Item


total items = -- type: List Item.Item -> Int
    List.sum (List.map Item.price items)


receipt items = -- type: List Item.Item -> String
    "Total: " ++ String.fromInt (total items)
