\ Meertens, section 2.2.
HOW'TO SHOW t AT k:    \ type: table(a, b), a
    WRITE t[k]

HOW'TO PRODUCE n FROM s:    \ type: num, table(num, a)
    FOR i IN {n+1..n}: SHOW s AT i
