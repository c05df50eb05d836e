module Data.Token exposing (Token, make)

type Token = Token Int

make = Token
