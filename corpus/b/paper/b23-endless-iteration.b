\ Meertens, section 4.3.
\ snapshot
HOW'TO R x:
    PUT x IN y, y
    R y    \ error: infinite-type saying "each round"
