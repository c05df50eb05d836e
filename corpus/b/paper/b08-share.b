\ Meertens, section 1.2.
HOW'TO PUSH v:    \ type: a; shared stack: table(num, a)
    SHARE stack
    PUT v IN stack[#stack+1]
