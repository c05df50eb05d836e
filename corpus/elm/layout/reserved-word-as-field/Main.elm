-- error in this file: syntax titled "PROBLEM IN RECORD"
module Main exposing (..)

query = { where = "here" }
