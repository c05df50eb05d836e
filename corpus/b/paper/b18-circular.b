\ Meertens, section 2.2.
\ snapshot
HOW'TO C x AND y:
    INSERT y IN x
    INSERT x IN y    \ error: infinite-type
