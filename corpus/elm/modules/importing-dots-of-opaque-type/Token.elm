module Token exposing (Token)

type Token = Token Int
