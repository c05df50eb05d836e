\ Meertens, section 1.2.
YIELD cosh x:    \ type: num -> num
    PUT exp x IN ex
    RETURN (ex+1/ex)/2
