module Main exposing (..)

-- snapshot


plus name =
    "Hello, " + name -- error: mismatch


half : List a -> Float
half items =
    List.length items / 2 -- error: mismatch


tooGeneral : a -> String
tooGeneral value =
    String.fromInt value -- error: mismatch at `value`


branches : Bool -> String
branches flag =
    if flag then
        "yes"

    else
        0 -- error: mismatch at `0` saying "every branch here must be String"


size : Int -> Int
size width height = -- error: mismatch titled "BAD TYPE ANNOTATION"
    width
