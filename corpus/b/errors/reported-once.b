\ After a clash a variable has the error type, which absorbs in this unit and in its callers.
HOW'TO COUNT n AND m:    \ type: *, *
    PUT 1, 1 IN n, m
    WRITE n^'a'    \ error: mismatch at `n`
    WRITE n^'b'
    INSERT 1 IN n
    WRITE m^'c'    \ error: mismatch at `m`

HOW'TO CALLER:
    COUNT {} AND 'a'
