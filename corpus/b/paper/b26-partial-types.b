\ Meertens, section 6.1.
HOW'TO E x:    \ type: lt(a)
    PUT {} IN x

HOW'TO L x:    \ type: tlt(a)
    WRITE #x
