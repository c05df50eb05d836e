module Main exposing (..)

-- error in total: name titled "SHADOWING"
total =
    let
        double n = n * 2
        n = 4
    in
    double 3
