\ Any two of these lines are consistent, against the conjecture in section 5.1.
\ snapshot
HOW'TO M:
    PUT 1 IN a
    PUT a IN b
    PUT 'x' IN b    \ error: mismatch at `'x'`
