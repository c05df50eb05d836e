effect module Beep where { command = Sound } exposing (beep)

import Basics exposing (Never)
import Platform exposing (Router, Task(..))


type Sound message
    = Sound


beep =
    command Sound


init : Task Never ()
init =
    Done ()


onEffects : Router message () -> List (Sound message) -> () -> Task Never ()
onEffects _ _ state =
    Done state


onSelfMsg : Router message () -> Never -> () -> Task Never ()
onSelfMsg _ _ state = -- error: mismatch at `onSelfMsg` saying "an effect module needs"
    Done state


cmdMap : (() -> to) -> Sound () -> Sound to
cmdMap _ _ = -- error: mismatch at `cmdMap`
    Sound
