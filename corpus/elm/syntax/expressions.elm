module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "UNFINISHED OPERATOR FUNCTION"
badA = (+ 1)


-- error in badB: syntax titled "UNFINISHED OPERATOR FUNCTION"
badB = (- 1)


-- error in badC: syntax titled "MISSING EXPRESSION"
badC = ( + )


-- error in badD: syntax titled "UNEXPECTED SYMBOL"
badD = (=)


-- error in badE: syntax titled "MISSING EXPRESSION"
badE = - 1


-- error in badF: syntax titled "MISSING EXPRESSION"
badF = 1 +


-- error in badG: syntax titled "UNFINISHED LIST"
badG = [ 1, ]


-- error in badH: syntax titled "UNFINISHED LIST"
badH = [ 1, 2


-- error in badI: syntax titled "UNFINISHED PARENTHESES"
badI = (1, 2


-- error in badJ: syntax titled "UNEXPECTED PARENTHESIS"
badJ = (1))


-- error in badK: syntax titled "PROBLEM IN RECORD"
badK = { a = 1, }


-- error in badL: syntax titled "PROBLEM IN RECORD"
badL = { where = 1 }


-- error in badM: syntax titled "PROBLEM IN RECORD"
badM = { a.b | c = 1 }


-- error in badN: syntax titled "PROBLEM IN RECORD"
badN = { a : 1 }


-- error in badO: syntax titled "EXPECTING RECORD ACCESSOR"
badO r = r. a


-- error in badP: syntax titled "SYNTAX PROBLEM"
badP = identity \x -> x


-- error in badQ: syntax titled "PROBLEM IN PATTERN"
badQ = \ -> 1


-- error in badR: syntax titled "UNFINISHED ANONYMOUS FUNCTION"
badR = \x = 1


-- error in badS: syntax titled "UNFINISHED IF"
badS x = if x then 1


-- error in badT: syntax titled "UNEXPECTED EQUALS"
badT x = if x = 1 then 1 else 2


-- error in badU: syntax titled "UNEXPECTED SYMBOL"
badU x = x : []


-- error in badV: syntax titled "SYNTAX PROBLEM"
badV = 1;


-- error in badW: syntax titled "PROBLEM IN RECORD"
badW = 1 {-| Doc. -}


-- error in badX: syntax titled "MISSING ARROW"
badX x = case x of _ = 1


-- error in badY: syntax titled "UNFINISHED LET"
badY = let in 1


-- error in badZ: syntax titled "UNFINISHED LET"
badZ = let a = 1
