module Main exposing (..)

hen = egg + 1

-- error in egg: name titled "CYCLIC DEFINITION"
egg = hen + 1
