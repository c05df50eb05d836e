module Main exposing (..)

-- type: { same : a -> a }
tools = { same = identity }

-- type: ( Char, String )
both = ( tools.same 'a', tools.same "b" )
