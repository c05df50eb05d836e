module Main exposing (..)

-- snapshot


wrongArgument =
    String.repeat 3 'x' -- error: mismatch at `'x'` saying "takes String as its 2nd argument"


wrongInnerCall items =
    String.toUpper (List.length items) -- error: mismatch at `List.length items` saying "`List.length` gives Int"


swapped =
    String.repeat "ab" 3 -- error: mismatch at `"ab"` saying "wrong way round"


tooMany =
    String.length "ab" "cd" -- error: mismatch at `"cd"` saying "takes 1 argument, but is given 2"


tooFew : String
tooFew =
    String.padLeft 5 "ab" -- error: mismatch saying "lacks its 2nd argument"


notAFunction : Int -> Int
notAFunction size =
    size 1 -- error: mismatch at `size` saying "is not a function"


pipeline : List String -> Int
pipeline words =
    words
        |> List.map String.length
        |> List.filter String.isEmpty -- error: mismatch at `String.isEmpty`
        |> List.sum


wrongOperator : List Int -> List Int
wrongOperator numbers =
    numbers && [ 1 ] -- error: mismatch at `&&` saying "`&&` gives Bool"


bareFunction : Int
bareFunction =
    String.length -- error: mismatch at `String.length`
