HOW'TO PICK x FROM t NEAR r:    \ type: a, tlt(a), num
    SET'RANDOM 'seed'
    DRAW r
    CHOOSE x FROM t
    CHECK x not'in t OR x = 1 th'of t
    PUT 2.93E8 atan (atan r) IN r

TEST s splits'at sep:    \ type: text, text
    REPORT SOME a, m, b PARSING s HAS m = sep

TEST sorted t:    \ type: tlt(a)
    REPORT EACH i IN {2..#t} HAS (i-1) th'of t <= i th'of t

TEST always: SUCCEED    \ type: ()

YIELD (a, b) plus (c, d):    \ type: (num, num), (num, num) -> (num, num)
    IF always AND NOT (NO x, y IN {(a, b)} HAS (x < y OR sorted 'ab')): RETURN a+c, b+d
    RETURN 0, 0
