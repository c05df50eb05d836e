module Main exposing (..)

-- error in peel: pattern titled "UNSAFE PATTERN"
peel (Just x) = x
