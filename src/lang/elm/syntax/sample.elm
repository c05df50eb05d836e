port module Sample exposing (Shape(..), area, send)

{-| A little of everything, for tests that damage it.

size : Int

-}

import Dict as D exposing (Dict)
import List exposing ((::), map)


{-| Round or not. {- nested -}
-}
type Shape a
    = Circle Float
    | Box { a | width : Float } ( Int, () )


type alias Named r =
    { r | name : String, run : Int -> List (Maybe r) }


port send : String -> Cmd msg


area : Shape a -> Float
area shape =
    case shape of
        Circle radius ->
            pi * radius ^ 2.0e0

        Box ({ width } as box) ( 0x10, _ ) ->
            -width + f -1 .width box.width -- trailing


-- between
poem : String
poem =
    """
first = 1
{- not a comment
""" ++ "é\u{00E9}\"" ++ String.fromChar '"'


{- hidden = 1
-}
pick ( left, [ 'a', "b" ] ) =
    let
        go : Int -> Int
        go n =
            if n == 0 then 1 else if n < 0 then (-n) else (+) n 1

        { x } =
            { left | x = 1 }
    in
    go x |> \(y :: _) -> [ y, D.size ]


shader : Shader
shader =
    [glsl|
attribute vec2 position;
void main () { gl_Position = vec4(position.xy, 0, 1.0); }
|]


infix = 1
last = {}
