module Main exposing (..)

-- type: Bool -> number
one c = 1 + if c then 2 else 3 * 4
-- type: appendable -> List appendable -> List appendable
two xs = List.map <| \x -> x ++ xs
-- type: Maybe String -> String
three m = "a" ++ case m of Just s -> s
                           Nothing -> ""
-- type: List number
four = 1 :: let n = 2 in [ n ]
