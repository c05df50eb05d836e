module Main exposing (..)

-- type: String
text = """one "two" ""
fake = {- not a comment
\""" end"""
