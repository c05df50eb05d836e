module Shared exposing (Model, Node(..), Status(..), Summary, User, describe, element, init, percent, summary, text, title)

{-| What every feature uses.
-}


type alias User =
    { id : Int
    , name : String
    , email : Maybe String
    , roles : List String
    }


type Status value
    = Idle
    | Loading
    | Failed String
    | Loaded value


type Node msg
    = Text String
    | Element String (List ( String, msg )) (List (Node msg))


type alias Summary =
    { label : String
    , count : Int
    , total : Float
    }


type alias Model =
    { user : User }


title : String
title =
    "Shared"


init : User -> Model
init user =
    { user = user }


summary : Model -> Summary
summary model =
    { label = model.user.name
    , count = List.length model.user.roles
    , total = toFloat model.user.id
    }


text : String -> Node msg
text words =
    Text words


element : String -> List ( String, msg ) -> List (Node msg) -> Node msg
element tag events children =
    Element (String.toLower tag) events children


percent : Float -> Float -> String
percent part whole =
    if whole == 0 then
        "none"

    else
        String.fromInt (round (100 * part / whole)) ++ "%"


describe : (value -> String) -> Status value -> String
describe show status =
    case status of
        Failed reason ->
            "Failed: " ++ reason

        Loaded value ->
            show value

        _ ->
            "Please wait"
