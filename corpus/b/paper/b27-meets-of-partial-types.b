\ Meertens, section 6.1.
HOW'TO TABLE t AT k IS a OR b:    \ type: table(a, b), a, b, b
    PUT a IN t[k]
    CHECK b in t

HOW'TO TEXT t HOLDS a:    \ type: text, text
    PUT 'a' IN t
    CHECK a in t

HOW'TO NEITHER t:
    PUT 'a' IN t
    PUT {} IN t    \ error: mismatch saying "is `lt(a)`"
