\ Each turn settles one more parameter.
HOW'TO ROT a AND b AND c:    \ type: num, num, num
    PUT 1 IN a
    ROT b AND c AND a
