\ Meertens, section 1.2.
HOW'TO SWAP a AND b:    \ type: a, a
    PUT b, a IN a, b

HOW'TO M:    \ type: ()
    PUT 1, 2, 'a', 'b' IN i, j, s, t
    SWAP i AND j
    SWAP s AND t
    SWAP i AND s    \ error: mismatch at `s`
