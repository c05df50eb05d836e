\ snapshot
HOW'TO COUNT:
    SHARE total
    PUT total + 1 IN total

PUT 'none' IN total
COUNT    \ error: mismatch saying "the shared `total`"
