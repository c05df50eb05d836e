module Main exposing (..)

import Wire

-- type: Cmd msg
go = Cmd.batch [ Wire.send "a" ]
