module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "UNKNOWN ESCAPE"
badA = "bell\a"


-- error in badB: syntax titled "BAD UNICODE ESCAPE"
badB = "\u{41}"


-- error in badC: syntax titled "BAD UNICODE ESCAPE"
badC = "\u{110000}"


-- error in badD: syntax titled "BAD UNICODE ESCAPE"
badD = "\u0041"


-- error in badE: syntax titled "NEEDS DOUBLE QUOTES"
badE = 'ab'


-- error in badF: syntax titled "NEEDS DOUBLE QUOTES"
badF = ''


-- error in badG: syntax titled "MISSING SINGLE QUOTE"
badG x' = 1


-- error in badH: syntax titled "ENDLESS STRING"
badH = "open


-- error in badI: syntax titled "WEIRD NUMBER"
badI = 1. + 2


-- error in badJ: syntax titled "WEIRD NUMBER"
badJ = 1e


-- error in badK: syntax titled "WEIRD NUMBER"
badK = 0e3


-- error in badL: syntax titled "WEIRD NUMBER"
badL = 12px


-- error in badM: syntax titled "LEADING ZEROS"
badM = 007


-- error in badN: syntax titled "WEIRD HEXIDECIMAL"
badN = 0xFG


-- error in badO: syntax titled "WEIRD NUMBER"
badO = 0X1
