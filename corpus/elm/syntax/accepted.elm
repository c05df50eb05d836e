module Main exposing (..)

-- Odd, but Elm.


okA f = f -1 + -2


okB = [ 0, 0.5, 1e3, 1.5E-3, 0xfF ]


okC = [ 'é', '\'', '"', '\u{1F600}' ]


okD = """a "quoted"
line -- {-
"""


okE é = { é | größe = 1 }.größe


okF = (.a) { a = 1 } + .b { b = 2 }


okG = (-) 1 (-2)


okH = let a = 1
          ( b, _ ) = ( a, a )
 in b


okI b = case b of True -> 1
                  False -> 2


okJ x = 1 + if x then 1 else 2


okK alias effect infix left = alias


okL = {--} 1 {-{--}-} --	


okM ({}) (() as e) = e
