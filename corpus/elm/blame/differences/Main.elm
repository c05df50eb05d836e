module Main exposing (..)

import Imperial as Unit
import Metric as Unit

-- snapshot


type alias Engine =
    { bore : Float, stroke : Float, cylinders : Int, valves : Int, fuel : String, maker : String, year : Int, weight : Float }


type alias Cell =
    { label : String, corner : { row : Float, col : Float } }


type alias Tally =
    { hits : Int, misses : Int }


type alias Name =
    Int


describe : Engine -> String
describe engine =
    engine.maker


misspelt =
    describe
        { bore = 1, stroke = 2, cylinders = 4, valves = 16
        , fuel = "gas", maker = "x", year = 1999
        , wieght = 3 -- error: mismatch at `wieght` saying "this record lacks the field `weight` and has `wieght` instead: `describe` needs Engine"
        }


make : Int -> { label : String, corner : { row : Int, col : Int } }
make size =
    { label = "", corner = { row = size, col = size } }


nested : List Cell
nested =
    List.concat <| List.map (\size -> [ make size ]) [ 1, 2 ] -- error: mismatch at `make size` saying "the field `corner.col` of `make size` is Int, but the annotation of `nested` needs Float there"


withoutCommand : Tally -> ( Tally, Cmd msg )
withoutCommand tally =
    { tally | hits = 1 } -- error: mismatch at `{ tally | hits = 1 }` saying "`withoutCommand` is declared to give ( Tally, Cmd msg ), but this update gives Tally"


updateAsInt : Tally -> Int
updateAsInt tally =
    { tally | hits = 0, misses = 0 } -- error: mismatch at `{ tally | hits = 0, misses = 0 }` saying "`updateAsInt` is declared to give Int, but this update gives Tally"


accessor : List Tally -> List Int
accessor tallies =
    List.map .hit tallies -- error: mismatch at `.hit` saying "`.hit` needs a record with the field `hit`, but is given Tally, which lacks that"


inPattern : Tally -> Int
inPattern { hits, mises } = -- error: mismatch at `mises` saying "Tally has no field `mises`"
    hits


notPromised : { a | hits : Int } -> Int
notPromised tally =
    tally.misses -- error: mismatch at `misses` saying "`tally` is { a | hits : Int }, which does not promise a field `misses`"


insideMaybe : Maybe Tally -> Int
insideMaybe tally =
    tally.hits -- error: mismatch at `hits` saying "`tally` is Maybe Tally, which is not a record, so it has no field `hits`"


behindAlias : Name -> String
behindAlias name =
    name -- error: mismatch at `name` saying "`behindAlias` is declared to give String, but `name` is Name"


oneNameTwice =
    Unit.measure Unit.foot -- error: mismatch at `Unit.foot` saying "`Unit.measure` needs Metric.Length, but `Unit.foot` is Imperial.Length"


aVeryLongNameThatGoesOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOn : Result (List (Maybe ( Engine, Cell, Tally ))) (List (List (List (Maybe ( Engine, Cell, Int ))))) -> Result (List (Maybe ( Engine, Cell, Tally ))) (List (List (List (Maybe ( Engine, Cell, Char )))))
aVeryLongNameThatGoesOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOnAndOn result =
    result -- error: mismatch at `result` saying "the annotation needs Result … (List (List (List (Maybe ( Engine, Cell, Char ))))) here, but `result` is Result … (List (List (List (Maybe ( Engine, Cell, Int )))))"
