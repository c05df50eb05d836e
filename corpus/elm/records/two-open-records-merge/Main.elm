module Main exposing (..)

-- type: { a | left : Bool, right : Bool } -> { a | left : Bool, right : Bool } -> { a | left : Bool, right : Bool }
merge a b = if a.left then a else if b.right then b else a
