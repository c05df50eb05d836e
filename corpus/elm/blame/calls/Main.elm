module Main exposing (..)

-- snapshot


wrongArgument =
    String.repeat 3 'x' -- error: mismatch at `'x'` saying "`String.repeat` needs String as its 2nd argument, but `'x'` is Char"


wrongInnerCall items =
    String.toUpper (List.length items) -- error: mismatch at `List.length items` saying "`String.toUpper` needs String, but `List.length items` is Int"


swapped =
    String.repeat "ab" 3 -- error: mismatch at `"ab"` saying "the 1st and 2nd arguments of `String.repeat` would fit the other way round"


tooMany =
    String.length "ab" "cd" -- error: mismatch at `"cd"` saying "`String.length` takes 1 argument, but is given 2" titled "TOO MANY ARGS"


tooFew : String
tooFew =
    String.padLeft 5 "ab" -- error: mismatch at `String.padLeft 5 "ab"` saying "this call of `String.padLeft` lacks its 2nd argument, which is Char"


notAFunction : Int -> Int
notAFunction size =
    size 1 -- error: mismatch at `size` saying "`size` is Int, which is not a function, but is given 1 argument" titled "TOO MANY ARGS"


pipeline : List String -> Int
pipeline words =
    words
        |> List.map String.length
        |> List.filter String.isEmpty -- error: mismatch at `String.isEmpty` saying "`String.isEmpty` takes String, but is given Int here"
        |> List.sum


wrongOperator : List Int -> List Int
wrongOperator numbers =
    numbers && [ 1 ] -- error: mismatch at `&&` saying "`&&` suits neither of its sides: the left is List Int and the right is List number"


bareFunction : Int
bareFunction =
    String.length -- error: mismatch at `String.length` saying "`bareFunction` is declared to be Int, but `String.length` is String -> Int"
