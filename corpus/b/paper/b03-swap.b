\ Meertens, section 1.2.
HOW'TO SWAP a AND b:    \ type: a, a
    PUT b, a IN a, b
