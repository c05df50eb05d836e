module Parity exposing (..)

isEven items =
    case items of
        [] -> True
        _ :: rest -> isOdd rest

isOdd items =
    case items of
        [] -> False
        _ :: rest -> isEven rest
