\ Meertens, section 1.2.
YIELD cosh x:    \ type: num -> num
    RETURN (ex+1/ex)/2
ex: RETURN exp x
