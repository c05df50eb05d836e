\ Meertens, section 1.2.
\ snapshot
HOW'TO PUSH v:    \ type: a; shared stack: table(num, a)
    SHARE stack
    PUT v IN stack[#stack+1]

HOW'TO M:
    PUSH 1
    PUSH 'a'    \ error: mismatch at `'a'`
