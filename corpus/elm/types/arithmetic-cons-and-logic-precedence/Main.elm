module Main exposing (..)

-- type: number -> List number -> Bool
check a xs = a + 1 :: xs ++ [ 2 ] == xs && a * 2 < 3 || False

-- type: Float
piped = "a" ++ "b" |> String.length >> toFloat |> sqrt
