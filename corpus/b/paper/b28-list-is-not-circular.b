\ Meertens, section 6.2.
HOW'TO X x:
    FOR y IN x: PUT y IN x
    INSERT y IN x    \ error: type
