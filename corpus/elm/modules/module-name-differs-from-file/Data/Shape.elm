-- error in this file: project titled "MODULE NAME MISMATCH"
module Shape exposing (..)

sides = 3
