module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "UNEXPECTED PATTERN"
badA 1.5 = 1


-- error in badB: syntax titled "UNEXPECTED NAME"
badB _x = 1


-- error in badC: syntax titled "UNFINISHED PATTERN"
badC (a as _) = 1


-- error in badD: syntax titled "PROBLEM IN PATTERN"
badD (a :: ) = 1


-- error in badE: syntax titled "UNFINISHED RECORD PATTERN"
badE { a = b } = 1


-- error in badF: syntax titled "UNFINISHED LIST PATTERN"
badF [ a, b = 1


-- error in badG: syntax titled "PROBLEM IN PATTERN"
badG x =
    case x of
        -1 -> 1


-- error in badH: syntax titled "PROBLEM IN DEFINITION"
badH a as b = 1
