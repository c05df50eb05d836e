module Main exposing (..)

-- type: Maybe { a | size : number } -> List { a | size : number }
pick m =
    case m of
        Just ({ size } as whole) -> [ { whole | size = size + 1 } ]
        Nothing -> []
