module Main exposing (..)

type alias Label = String

type Widget = Label Label | Widget

-- type: Widget
made = Label "hi"
