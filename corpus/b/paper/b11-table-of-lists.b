\ Meertens, section 2.1.
HOW'TO K t:    \ type: table(text, list(num))
    PUT {1} IN t['a']
