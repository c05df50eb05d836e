module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "UNFINISHED TYPE ANNOTATION"
badA : Int ->
badA = 1


-- error in badB: syntax titled "PROBLEM IN TYPE ANNOTATION"
badB : ( )
badB = ()


-- error in badC: syntax titled "PROBLEM IN RECORD TYPE"
badC : { a : Int, }
badC = 1


-- error in badD: syntax titled "UNFINISHED RECORD TYPE"
badD : { a = Int }
badD = 1


-- error in badE: syntax titled "UNFINISHED PARENTHESES"
badE : (Int, Int
badE = 1


-- error in badF: syntax titled "PROBLEM IN TYPE ANNOTATION"
badF : List.a
badF = 1


-- error in Badg: syntax titled "PROBLEM IN CUSTOM TYPE"
type Badg = A | | B


-- error in Badh: syntax titled "PROBLEM IN CUSTOM TYPE"
type Badh = a


-- error in Badi: syntax titled "PROBLEM IN CUSTOM TYPE"
type Badi Int = A2


-- error in Badj: syntax titled "UNFINISHED CUSTOM TYPE"
type Badj


-- error in Badk: syntax titled "PROBLEM IN RECORD TYPE"
type alias Badk = { a | }


-- error in Badl: syntax titled "UNFINISHED TYPE ALIAS"
type alias Badl =
