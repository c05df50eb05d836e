module Main exposing (..)

-- snapshot


toText : Int -> String
toText count =
    "count: " ++ count -- error: mismatch at `count` saying "`++` needs String on its right, but `count` is Int"


asArgument : Float -> Int
asArgument size =
    String.length size -- error: mismatch at `size` saying "`String.length` needs String, but `size` is Float"


fromText : String -> Int
fromText typed =
    typed -- error: mismatch at `typed` saying "`fromText` is declared to give Int, but `typed` is String"


hidden : Float -> Float -> Int
hidden round size =
    size -- error: mismatch at `size` saying "`hidden` is declared to give Int, but `size` is Float"


wrapped : Int -> Maybe Int
wrapped count =
    count + 1 -- error: mismatch at `count + 1` saying "`wrapped` is declared to give Maybe Int, but `count + 1` is Int"


unwrapped : List Int -> Int
unwrapped numbers =
    List.head numbers + 1 -- error: mismatch at `List.head numbers` saying "`+` needs Int on its left, but `List.head numbers` is Maybe Int"


appended : Int -> List Int -> List Int
appended number numbers =
    numbers ++ number -- error: mismatch at `number` saying "`++` needs List Int on its right, but `number` is Int"


prepended : Int -> List Int -> List Int
prepended number numbers =
    number ++ numbers -- error: mismatch at `number` saying "`++` needs List Int on its left, but `number` is Int"


truthy : String -> String
truthy name =
    if name then name else "nobody" -- error: mismatch at `name` saying "a condition must be Bool, but `name` is String"


sorted =
    List.sort [ { score = 2 }, { score = 1 } ] -- error: mismatch at `[ { score = 2 }, { score = 1 } ]` saying "`List.sort` needs List comparable, but this list is List { score : number }"


compared : Bool -> Bool -> Bool
compared one other =
    one < other -- error: mismatch at `<` saying "`<` suits neither of its sides: the left is Bool and the right is Bool"


growing item =
    item :: item -- error: infinite-type at `item` saying "a type would contain itself: `::` needs List a on its right, but `item` is a" titled "INFINITE TYPE"


comma =
    [ "one"
    , "two" -- error: mismatch at `"two"` saying "is String, which is not a function, but is given 1 argument" titled "TOO MANY ARGS"
      "three"
    ]


parentheses items =
    String.fromInt List.length items -- error: mismatch at `String.fromInt` saying "`String.fromInt` takes 1 argument, but is given 2" titled "TOO MANY ARGS"


spare =
    String.repeat 3 'x' "ab" -- error: mismatch at `'x'` saying "`String.repeat` takes 2 arguments, but is given 3" titled "TOO MANY ARGS"


area : Int -> Int -> Int
area width height =
    width * height


commas =
    area(3, 1 + 3) -- error: mismatch at `(3, 1 + 3)` saying "`area` needs Int, but this tuple is ( number, number1 )"


method : String -> Int
method word =
    word.length -- error: mismatch at `length` saying "`word` is String, which is not a record, so it has no field `length`"


wholeNumbers : Int -> Int -> Int
wholeNumbers total count =
    total / count -- error: mismatch at `/` saying "`/` suits neither of its sides: the left is Int and the right is Int"


tooFewParameters : Int -> Int -> Int
tooFewParameters first =
    first -- error: mismatch at `first` saying "`tooFewParameters` is declared to give Int -> Int, but `first` is Int"


otherMessages : Cmd Int -> Cmd String
otherMessages command =
    command -- error: mismatch at `command` saying "`otherMessages` is declared to give Cmd String, but `command` is Cmd Int"


aligned : Int -> String
aligned count =
    String.append count <| let a = "a" -- error: mismatch at `count` saying "`String.append` needs String as its 1st argument, but `count` is Int"
                               b = "b"
                           in a ++ b
