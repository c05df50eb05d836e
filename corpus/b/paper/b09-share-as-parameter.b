\ Meertens, section 1.2.
HOW'TO PUSH v ON stack:    \ type: a, table(num, a)
    PUT v IN stack[#stack+1]
