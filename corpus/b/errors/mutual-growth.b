HOW'TO P x:
    INSERT y IN x
    Q y

HOW'TO Q x:
    FOR y IN x: P y

\ error in this file: infinite-type
