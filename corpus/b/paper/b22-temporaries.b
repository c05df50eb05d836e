\ Meertens, section 4.1.
\ The paper writes `^`, which in the B system of 1985 joins two texts.
HOW'TO W a AND b AND c:    \ type: text, num, num
    WRITE a^^(b+c)
