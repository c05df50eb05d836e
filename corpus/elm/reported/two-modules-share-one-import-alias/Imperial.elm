module Imperial exposing (yard)

yard : Float
yard = 0.9144
