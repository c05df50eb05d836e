module Basics exposing (Never)


type Never
    = Again Never
