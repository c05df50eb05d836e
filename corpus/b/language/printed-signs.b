\ Signs as a paper prints them.
YIELD a scaled b: RETURN a × b ↑ 2 ÷ 3 − 1    \ type: num, num -> num
TEST a within b: REPORT 0 ≤ a AND b ≥ a AND a ≠ b
HOW'TO BAD t:
    WRITE 'a' × t                              \ error: mismatch at `'a'`
