\ Meertens, section 1.1.
HOW'TO V ved:    \ type: (num, text, text)
    PUT 1, 'one', 'een' IN ved
