module Main exposing (..)

-- type: Outer tag
made = Outer Inner

type Outer tag = Outer Inner

type Inner = Inner
