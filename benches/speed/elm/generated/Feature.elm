module Feature exposing (Model, Msg(..), Widget, init, summary, title, update, view)

{-| One page of the application: a list that can be searched, sorted and edited.

@docs Model, Msg, Widget, init, summary, title, update, view

-}

import Dict exposing (Dict)
import Parent as Parent
import Set exposing (Set)
import Shared exposing (Node, Status(..), Summary, User, element, text)
import Sibling as Sibling



-- MODEL


{-| One entry of the list.
-}
type alias Widget =
    { id : Int
    , name : String
    , price : Float
    , tags : Set String
    , owner : Maybe User
    }


{-| All that the page knows.
-}
type alias Model =
    { user : User
    , widgets : Status (Dict Int Widget)
    , query : String
    , order : WidgetOrder
    , selected : Maybe Int
    , history : List Msg
    , related : List Summary
    }


type WidgetOrder
    = ByName
    | ByPrice Bool
    | ByTag String


type WidgetTree a
    = Leaf
    | Branch (WidgetTree a) a (WidgetTree a)


{-| What the page is called in the menu.
-}
title : String
title =
    "All about Widget"


{-| The page before anything has been loaded.
-}
init : User -> Model
init user =
    { user = user
    , widgets = Idle
    , query = ""
    , order = ByName
    , selected = Nothing
    , history = []
    , related =
        [ Parent.summary (Parent.init user)
        , Sibling.summary (Sibling.init user)
        ]
    }



-- UPDATE


{-| What can happen on the page.
-}
type Msg
    = GotWidgets (Result String (List String))
    | Searched String
    | Sorted WidgetOrder
    | Selected Int
    | RenamedWidget Int String
    | TaggedWidget Int String
    | Cleared


{-| Answers a message, and remembers it so that it can be undone.
-}
update : Msg -> Model -> ( Model, Cmd Msg )
update msg model =
    let
        remembered =
            { model | history = List.take 20 (msg :: model.history) }

        only next =
            ( next, Cmd.none )
    in
    case msg of
        GotWidgets (Ok lines) ->
            only { remembered | widgets = parseWidgets lines }

        GotWidgets (Err reason) ->
            only { remembered | widgets = Failed reason }

        Searched query ->
            only { remembered | query = String.trim query, selected = Nothing }

        Sorted order ->
            only { remembered | order = order }

        Selected id ->
            if model.selected == Just id then
                only { remembered | selected = Nothing }

            else
                only { remembered | selected = Just id }

        RenamedWidget id name ->
            only (changeWidget id (\widget -> { widget | name = name }) remembered)

        TaggedWidget id tag ->
            remembered
                |> changeWidget id (\widget -> { widget | tags = toggle tag widget.tags })
                |> only

        Cleared ->
            only (init model.user)


changeWidget : Int -> (Widget -> Widget) -> Model -> Model
changeWidget id change model =
    case model.widgets of
        Loaded widgets ->
            { model | widgets = Loaded (Dict.update id (Maybe.map change) widgets) }

        _ ->
            model


toggle member set =
    if Set.member member set then
        Set.remove member set

    else
        Set.insert member set



-- READING


{-| Reads lines such as `12,Lamp,9.50,new red`. One bad line spoils them all.
-}
parseWidgets : List String -> Status (Dict Int Widget)
parseWidgets lines =
    case List.foldr (parseWidget >> Result.map2 (::)) (Ok []) lines of
        Ok widgets ->
            widgets
                |> List.map (\widget -> ( widget.id, widget ))
                |> Dict.fromList
                |> Loaded

        Err reason ->
            Failed reason


parseWidget : String -> Result String Widget
parseWidget line =
    case String.split "," line of
        [ id, name, price, tags ] ->
            Ok Widget
                |> andMap (required "id" (String.toInt id))
                |> andMap (Ok name)
                |> andMap (required "price" (String.toFloat price))
                |> andMap (Ok (Set.fromList (String.words tags)))
                |> andMap (Ok Nothing)

        fields ->
            Err ("Expected 4 fields, but found " ++ String.fromInt (List.length fields))


andMap : Result x a -> Result x (a -> b) -> Result x b
andMap =
    Result.map2 (|>)


required field =
    Result.fromMaybe ("The " ++ field ++ " is not a number")



-- SEARCHING


insertWidget : (a -> comparable) -> a -> WidgetTree a -> WidgetTree a
insertWidget key new tree =
    case tree of
        Leaf ->
            Branch Leaf new Leaf

        Branch left old right ->
            case compare (key new) (key old) of
                LT ->
                    Branch (insertWidget key new left) old right

                _ ->
                    Branch left old (insertWidget key new right)


flatten tree rest =
    case tree of
        Leaf ->
            rest

        Branch left value right ->
            flatten left (value :: flatten right rest)


{-| The entries that match the query, in the chosen order.
-}
visibleWidgets : Model -> List Widget
visibleWidgets { widgets, query, order } =
    let
        matches : Widget -> Bool
        matches widget =
            String.contains (String.toLower query) (String.toLower widget.name)
                || Set.member query widget.tags

        found =
            case widgets of
                Loaded all ->
                    List.filter matches (Dict.values all)

                _ ->
                    []
    in
    case order of
        ByName ->
            flatten (List.foldl (insertWidget .name) Leaf found) []

        ByPrice True ->
            List.sortBy .price found

        ByPrice False ->
            List.sortBy (.price >> negate) found

        ByTag tag ->
            let
                ( tagged, others ) =
                    List.partition (.tags >> Set.member tag) found
            in
            tagged ++ others


{-| What other pages show about this one.
-}
summary : Model -> Summary
summary model =
    let
        widgets =
            visibleWidgets model
    in
    { label = title
    , count = List.length widgets
    , total = List.sum (List.map .price widgets)
    }



-- VIEW


{-| The whole page.
-}
view : Model -> Node Msg
view model =
    element "main"
        []
        [ element "h1" [] [ text title ]
        , element "p" [] [ text (Shared.describe (Dict.size >> String.fromInt) model.widgets) ]
        , element "nav"
            []
            [ button (Sorted ByName) "Name"
            , button (Sorted (ByPrice True)) "Cheapest"
            , button (Sorted (ByPrice False)) "Dearest"
            , button Cleared "Start again"
            ]
        , element "ul" [] (List.map (viewWidget model) (visibleWidgets model))
        , element "aside" [] (List.indexedMap viewRelated model.related)
        ]


viewWidget : Model -> Widget -> Node Msg
viewWidget model widget =
    let
        owner =
            widget.owner
                |> Maybe.andThen .email
                |> Maybe.withDefault "nobody"

        details =
            case ( model.selected, Set.toList widget.tags ) of
                ( Just id, first :: rest ) ->
                    if id == widget.id then
                        List.map (\tag -> button (TaggedWidget id tag) tag) (first :: rest)

                    else
                        []

                _ ->
                    [ text owner ]
    in
    element "li"
        [ ( "click", Selected widget.id ) ]
        (text widget.name :: text (Shared.percent widget.price (summary model).total) :: details)


viewRelated : Int -> Summary -> Node msg
viewRelated index { label, count } =
    text (String.join " " [ String.fromInt (index + 1) ++ ".", label, String.fromInt count ])


button : msg -> String -> Node msg
button msg label =
    element "button" [ ( "click", msg ) ] [ text label ]
