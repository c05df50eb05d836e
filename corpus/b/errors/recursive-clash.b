\ snapshot
HOW'TO ROT a AND b AND c:
    PUT 1 IN a
    PUT 'x' IN c
    ROT b AND c AND a    \ error: mismatch
