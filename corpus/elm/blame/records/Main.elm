module Main exposing (..)

-- snapshot


type alias Person =
    { name : String, age : Int, email : String, address : { street : String, number : Int } }


misspeltAccess : Person -> String
misspeltAccess person =
    person.emial -- error: mismatch at `emial` saying "Person has no field `emial`"


wrongField : Person -> Person
wrongField person =
    { person | age = "old" } -- error: mismatch at `"old"` saying "the field `age` of Person must be Int, but"


misspeltLiteral : { first : String, second : Int }
misspeltLiteral =
    { first = "a", secnod = 2 } -- error: mismatch at `secnod` saying "this record lacks the field `second` and has `secnod` instead: `misspeltLiteral` is declared to be { second : Int, … }"


stranger =
    { name = "n", age = 1, email = "e", address = { street = "s", number = "12b" } }


greet : Person -> String
greet person =
    person.name


deepInside =
    greet stranger -- error: mismatch at `stranger` saying "the field `address.number` of `stranger` is String, but `greet` needs Int there"


unknownField : Person -> String
unknownField person =
    person.telephone -- error: mismatch at `telephone` saying "Person has no field `telephone`"


longRecord =
    stranger.telephone -- error: mismatch at `telephone` saying "`stranger` has no field `telephone`"
