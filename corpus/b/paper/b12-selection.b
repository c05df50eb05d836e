\ Meertens, section 2.2.
HOW'TO SHOW t AT k:    \ type: table(a, b), a
    WRITE t[k]
