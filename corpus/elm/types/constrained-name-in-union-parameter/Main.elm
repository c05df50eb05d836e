module Main exposing (..)

type Amount number = Amount number

-- error in use: type titled "TYPE MISMATCH"
use = Amount "text"
