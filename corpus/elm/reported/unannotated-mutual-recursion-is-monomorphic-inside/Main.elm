-- Prompted by elm/compiler#1353.
module Main exposing (..)

relay parcel hops = if hops > 0 then parcel else always parcel (viaChar hops, viaText hops)

viaChar hops = relay 'c' hops

-- error in viaText: type titled "TYPE MISMATCH"
viaText hops = relay "t" hops
