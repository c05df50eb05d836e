module Main exposing (..)

{- outer {- inner -} still "outer -}
-- type: number
size = {- a {- b -} -} 1 {--} + 2 --}
