\ Meertens, section 2.2.
HOW'TO C x AND y:
    PUT 1 IN x
    INSERT y IN x    \ error: mismatch saying "needs `list(a)` here, but `x` is `num`"
