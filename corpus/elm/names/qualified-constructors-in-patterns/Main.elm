module Main exposing (..)

-- type: Maybe Bool -> Result () Order
flip m =
    case m of
        Maybe.Just Basics.True -> Result.Ok Basics.EQ
        Just False -> Ok GT
        Maybe.Nothing -> Err ()
