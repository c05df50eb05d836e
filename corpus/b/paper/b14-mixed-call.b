\ Meertens, section 2.2.
HOW'TO SHOW t AT k:    \ type: table(a, b), a
    WRITE t[k]

SHOW {[1]: 'a'} AT 'a'    \ error: mismatch saying "needs `num`"
