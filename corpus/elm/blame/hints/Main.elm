module Main exposing (..)

-- snapshot


plus name =
    "Hello, " + name -- error: mismatch at `"Hello, "` saying "+` needs number on its left, but"


half : List a -> Float
half items =
    List.length items / 2 -- error: mismatch at `List.length items` saying "`/` needs Float on its left, but `List.length items` is Int"


tooGeneral : a -> String
tooGeneral value =
    String.fromInt value -- error: mismatch at `value` saying "`String.fromInt` needs Int, but `value` is a"


branches : Bool -> String
branches flag =
    if flag then
        "yes"

    else
        0 -- error: mismatch at `0` saying "`branches` is declared to give String, but `0` is number"


size : Int -> Int
size width height = -- error: mismatch at `height` saying "`size` has 2 parameters, but its annotation allows only 1" titled "BAD TYPE ANNOTATION"
    width
