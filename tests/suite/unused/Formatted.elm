module Main exposing
    ( total, first
    , second, Idle(..), shown
    , third
    )

{-| Every layout that a removal has to keep.

@docs total, first

@docs second, Idle, shown

@docs third

-}

import Array
import Dict as D
    exposing
        ( Dict
        , empty
        , size
        )
import Tuple exposing (pair)



-- TYPES


type Idle
    = Idle


type Shape
    = -- never made
      Point
      -- the usual one
    | Circle Int Float -- with a radius
    | Square
        { side : Float
        }
        Int
    | Line -- never made either


type alias Model =
    { -- only written
      stamp : Int

    -- read below
    , count : Int
    , note : String -- only written
    , shapes : List Shape -- read too

    -- for later
    , spare : Maybe (List Int)
    }



-- VALUES


{-| Goes with its comment.
-}
first : Int
first =
    second + Array.length Array.empty


second =
    first2 ()


first2 () =
    1



-- MORE


third =
    3


start : Model
start =
    { stamp = 0
    , count = size empty
    , note = ""
    , shapes =
        [ Circle 1 2
        , Square
            { side = 1
            }
            2
        ]
    , spare = Nothing
    }


note : { r | note : String } -> { r | note : String }
note record =
    { record | note = "x" }


area : Shape -> Float
area shape =
    case shape of
        Point ->
            0

        -- the usual one
        Circle _ radius ->
            radius

        (Square _ n) as square ->
            toFloat n

        _ ->
            0


shown ({ count, shapes } as model) ( unit, scale ) =
    let
        -- not needed
        double =
            count * 2

        sum =
            List.map
                (let
                    idle =
                        1
                 in
                 area
                )
                shapes

        ( left, right ) =
            ( 1, 2 )
    in
    List.sum sum * scale + toFloat count


total =
    let
        gone =
            1
    in
    shown
        (note
            { start
                | stamp = 1
                , spare = Just []
            }
        )
        ( (), 2 )
        + shown (Model 1 2 "" [] Nothing) ( (), 1 )


last =
    4
