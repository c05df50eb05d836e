module Main exposing (Model, Msg(..), init, update, view)

import Data.Cart as Cart exposing (Cart)
import Data.Item exposing (Item)
import View.Money


type alias Model =
    { cart : Cart, paid : Bool }


type Msg
    = Add Item
    | Clear
    | Pay


init : Model
init =
    { cart = Cart.empty, paid = False }


update : Msg -> Model -> Model
update msg model =
    case msg of
        Add item ->
            { model | cart = Cart.add item model.cart }

        Pay ->
            { model | paid = True }

        _ ->
            model


view model =
    ( View.Money.format (Cart.total model.cart), [ Clear, Pay ] )
