\ Meertens, section 4.3.
HOW'TO T x:    \ type: a
    PUT x, x IN y
    T y
