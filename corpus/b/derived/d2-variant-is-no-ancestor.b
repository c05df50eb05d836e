\ A fresh copy of the type of x becomes a pair. That says nothing about the type of x.
HOW'TO T2 x AND n:    \ type: a, num
    PUT x, x IN y
    PUT 1 IN n
    T2 y AND n
