module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "UNFINISHED LET"
badA =
    let
    a = 1
    in
    a


-- error in badB: syntax titled "UNFINISHED DEFINITION"
badB =
    let
        a =
        1
    in
    a


-- error in badC: syntax titled "PROBLEM IN DEFINITION"
badC =
    let
        a : Int
         a = 1
    in
    a


-- error in badD: syntax titled "UNEXPECTED ARROW"
badD b =
    case b of
        True -> 1
         False -> 2


-- error in badE: syntax titled "SYNTAX PROBLEM"
badE b =
    case b of
        True -> 1
       False -> 2


-- error in badF: syntax titled "NEED MORE INDENTATION"
badF =
    { a = 1
}


-- error in badG: syntax titled "WEIRD ELSE BRANCH"
badG b =
    if b then 1
else 2


-- error in badH: syntax titled "UNFINISHED DEFINITION"
badH x =
x + 1


-- error in badI: syntax titled "NO TABS"
badI =
	1


-- error in badJ: syntax titled "EXPECTING DEFINITION"
badJ : Int
  badJ = 1
