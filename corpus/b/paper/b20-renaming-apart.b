\ Meertens, section 3.3.
\ The two calls require (num, a, b) and (a, b, num). Without renaming, all three would be num.
HOW'TO FIRST x AND y AND z:    \ type: num, a, b
    PUT 1 IN x

HOW'TO LAST x AND y AND z:    \ type: a, b, num
    PUT 1 IN z

HOW'TO BOTH x AND y AND z:    \ type: num, a, num
    FIRST x AND y AND z
    LAST x AND y AND z
