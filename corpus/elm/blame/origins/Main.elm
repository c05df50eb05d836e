module Main exposing (..)

-- snapshot


type alias Shared =
    { now : Int }


type alias Model =
    { count : Maybe Int, shared : Shared }


type alias Session =
    { user : String, kiosk : Bool }


type Msg
    = Clicked Int


partOfTuple : Int
partOfTuple =
    let
        ( word, flag ) =
            ( "abc", True )
    in
    word -- error: mismatch at `word` saying "`partOfTuple` is declared to be Int, but `word` is String"


send : { count : Int } -> Int
send request =
    request.count


fieldOfAnotherType : Model -> Int
fieldOfAnotherType model =
    let
        request =
            { count = model.count }
    in
    send request -- error: mismatch at `request` saying "the field `count` of `request` is Maybe Int, but `send` needs Int there"


fieldBehindLet : Model -> Int
fieldBehindLet model =
    let
        shared =
            model.shared
    in
    shared.time + shared.time + shared.time -- error: mismatch at `time` saying "Shared has no field `time`"


start : Session -> Int
start _ =
    1


usedTwice : ( Int, Session )
usedTwice =
    let
        session =
            { user = "", hidden = False }
    in
    ( start session, session ) -- error: mismatch at `session` saying "`session` lacks the field `kiosk` and has `hidden` instead: `start` needs Session"


numberAgainstMaybe : Model -> Bool
numberAgainstMaybe model =
    let
        limit =
            25
    in
    model.count == limit -- error: mismatch at `model.count` saying "the two sides of `==` must agree, but the left is Maybe Int and the right is number"


throughPattern : Msg -> Model -> Model
throughPattern msg model =
    case msg of
        Clicked chosen ->
            { model
                | count =
                    chosen -- error: mismatch at `chosen` saying "the field `count` of Model must be Maybe Int, but `chosen` is Int"
            }


localFunction =
    let
        size text =
            String.length text
    in
    size 'c' -- error: mismatch at `'c'` saying "`size` needs String, but `'c'` is Char"


twoUses flag =
    ( not flag, List.head flag ) -- error: mismatch at `flag` saying "`List.head` needs List a, but `flag` is Bool"


oncePerCase =
    case () of -- error: mismatch at `()` saying "the patterns of this `case` match String, but this is ()"
        "a" ->
            1
        "b" ->
            2
        _ ->
            3


twoSoundLists =
    [ "a" ] == [ True ] -- error: mismatch at `[ "a" ]` saying "the two sides of `==` must agree, but the left is List String and the right is List Bool"


farFromTheDemand =
    String.length (Maybe.withDefault "" (Just 'c')) -- error: mismatch at `'c'` saying "`String.length` needs String here, but `'c'` is Char"


throughConstructor : Maybe Int
throughConstructor =
    Just "one" -- error: mismatch at `"one"` saying "the annotation of `throughConstructor` needs Int here, but"
