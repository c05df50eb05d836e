\ Meertens, section 6.2.
HOW'TO X x:    \ type: text
    FOR y IN x: PUT y IN x
