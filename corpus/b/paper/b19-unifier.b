\ Meertens, section 3.2.
HOW'TO U p AND k AND v:    \ type: table(a, a), a, a
    PUT p, {[k]: v} IN z
    PUT {[v]: k}, p IN z
