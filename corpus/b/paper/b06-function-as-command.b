\ Meertens, section 1.2.
HOW'TO COSH x GIVING y:    \ type: num, num
    PUT exp x IN ex
    PUT (ex+1/ex)/2 IN y
