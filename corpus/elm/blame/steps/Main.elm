module Main exposing (..)

-- snapshot


type alias Parcel =
    { code : Int, sender : String, weight : Float, fragile : Bool }


andMap : Maybe a -> Maybe (a -> b) -> Maybe b
andMap =
    Maybe.map2 (|>)


swapped : Maybe Parcel
swapped =
    Just Parcel
        |> andMap (Just 1)
        |> andMap (Just "me")
        |> andMap (Just True) -- error: mismatch at `andMap (Just True)` saying "this step gives Bool, but it is to fill the field `weight` of `Parcel`, which is Float"
        |> andMap (Just 2.5)


lastLeftOut : Maybe Parcel
lastLeftOut =
    Just Parcel
        |> andMap (Just 1)
        |> andMap (Just "me")
        |> andMap (Just 2.5) -- error: mismatch at `andMap (Just 2.5)` saying "this pipeline ends too soon: it gives Maybe (Bool -> Parcel), but Maybe Parcel is needed"


oneTooMany : Maybe Parcel
oneTooMany =
    Just Parcel
        |> andMap (Just 1)
        |> andMap (Just "me")
        |> andMap (Just 2.5)
        |> andMap (Just True)
        |> andMap (Just ()) -- error: mismatch at `andMap (Just ())` saying "this step is one too many: `Parcel` has 4 fields, and none is left to fill"


stepThatOnlyPassesOn : Maybe Parcel
stepThatOnlyPassesOn =
    Just Parcel
        |> Maybe.map identity
        |> andMap (Just "me") -- error: mismatch at `andMap (Just "me")` saying "this step gives String, but it is to fill the field `code` of `Parcel`, which is Int"
        |> andMap (Just "you")
        |> andMap (Just 2.5)
        |> andMap (Just True)


plainFunction : Maybe String
plainFunction =
    Just String.repeat
        |> andMap (Just 3)
        |> andMap (Just 'c') -- error: mismatch at `andMap (Just 'c')` saying "this step gives Char, but it is to fill the 2nd argument of `String.repeat`, which is String"


wrongStep : List String -> Maybe String
wrongStep words =
    words
        |> List.head
        |> List.reverse -- error: mismatch at `List.reverse` saying "`List.reverse` needs List String, but what is piped in is Maybe String"
        |> List.head


backwards : String
backwards =
    String.length <| String.trim " a " -- error: mismatch at `String.length <| String.trim " a "` saying "backwards` is declared to be String, but `String.length <| String.trim"


composed =
    String.trim >> String.length >> String.toUpper >> String.words -- error: mismatch at `String.toUpper` saying "`String.toUpper` takes String, but the step before it gives Int"


composedBackwards =
    not << String.length << String.trim -- error: mismatch at `not` saying "`not` takes Bool, but the step before it gives Int"


notAFunction =
    "a" >> String.length -- error: mismatch at `>>` saying "`>>` joins two functions, but its left side is String"


handedOn : List String -> List Int
handedOn words =
    List.map String.toInt words -- error: mismatch at `String.toInt` saying "`String.toInt` gives Maybe Int, but the annotation needs Int here"


noCommandWanted =
    [ 1 ] |> Tuple.first -- error: mismatch at `Tuple.first` saying "`Tuple.first` needs ( a, b ), but what is piped in is List number"


notAStep =
    "a" |> String.append "b" "c" -- error: mismatch at `String.append` saying "`String.append` takes 2 arguments, but is given 3, counting what is piped in"
