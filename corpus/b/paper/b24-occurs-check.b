\ Meertens, section 4.3.
HOW'TO S x:
    PUT x IN x, x    \ error: infinite-type saying "would contain itself"
