module Main exposing (..)

-- snapshot


type alias Person =
    { name : String, age : Int, email : String, address : { street : String, number : Int } }


misspeltAccess : Person -> String
misspeltAccess person =
    person.emial -- error: mismatch at `emial` saying "Person has no field"


wrongField : Person -> Person
wrongField person =
    { person | age = "old" } -- error: mismatch at `"old"` saying "the field `age` must be Int"


misspeltLiteral : { first : String, second : Int }
misspeltLiteral =
    { first = "a", secnod = 2 } -- error: mismatch


stranger =
    { name = "n", age = 1, email = "e", address = { street = "s", number = "12b" } }


greet : Person -> String
greet person =
    person.name


deepInside =
    greet stranger -- error: mismatch at `stranger` saying "«String»"


unknownField : Person -> String
unknownField person =
    person.telephone -- error: mismatch at `telephone`


longRecord =
    stranger.telephone -- error: mismatch at `telephone` saying "this record has no field"
