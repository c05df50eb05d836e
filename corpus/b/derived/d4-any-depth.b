\ No polytype covers text, list(text), list(list(text)) and so on, so the last command is rejected although no
\ expansion of it clashes.
HOW'TO DEEP x:    \ type: tlt(text)
    FOR y IN x: DEEP y

DEEP {'a'}
DEEP {{'a'}}    \ error: mismatch at `{{'a'}}`
