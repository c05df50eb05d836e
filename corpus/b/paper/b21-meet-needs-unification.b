\ Meertens, section 3.3.
HOW'TO SAME x AND y:    \ type: a, a
    PUT x IN y

HOW'TO PAIRS x AND y:    \ type: (a, a), (a, b)
    PUT y IN b, c
    PUT b, b IN x

HOW'TO BOTH x AND y:    \ type: (a, a), (a, a)
    SAME x AND y
    PAIRS x AND y
