-- error in this file: syntax titled "UNFINISHED MODULE DECLARATION"
module Main

size = 1
