module Main exposing (..)

-- type: { a | x : number, y : number } -> number
flipped r = -r.x * -(r.y + 1)

-- type: number
raised = -2 ^ 2
