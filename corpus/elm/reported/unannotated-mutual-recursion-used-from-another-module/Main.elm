-- Prompted by elm/compiler#2119.
-- The verdict is model-labelled from the rules of the language, because the compiler goes wrong here:
-- Crashes on a missing type variable; accepts the program once both imported functions are annotated.
module Main exposing (..)

import Parity

-- type: ( Bool, Bool )
answers = ( Parity.isEven [ 'a' ], Parity.isOdd [ "b" ] )
