\ No type variable is in sight here. What grows is the key that `{}` hides.
HOW'TO G x:
    PUT {} IN y
    PUT {[y]: 1} IN x
    G y    \ error: infinite-type saying "each round"
