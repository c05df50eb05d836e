\ Meertens, section 1.1.
\ snapshot
HOW'TO V ved:    \ type: (num, *, text)
    PUT 1, 'one', 'een' IN ved
    PUT 2, 1+1, 'twee' IN ved    \ error: mismatch at `2, 1+1, 'twee'`
