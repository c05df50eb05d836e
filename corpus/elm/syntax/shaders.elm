module Main exposing (..)

-- Each declaration has one mistake, under the title that Elm 0.19.3 gives it.
-- snapshot


-- error in badA: syntax titled "SHADER PROBLEM"
badA =
    [glsl|  |]


-- error in badB: syntax titled "SHADER PROBLEM"
badB =
    [glsl| #version 100
 void main() {} |]


-- error in badC: syntax titled "SHADER PROBLEM"
badC =
    [glsl| uniform vec2 a |]


-- error in badD: syntax titled "SHADER PROBLEM"
badD =
    [glsl| uniform vec2 input; |]


-- error in badE: syntax titled "SHADER PROBLEM"
badE =
    [glsl| float a__b; |]


-- error in badF: syntax titled "SHADER PROBLEM"
badF =
    [glsl| void main() { a = 08; } |]


-- error in badG: syntax titled "SHADER PROBLEM"
badG =
    [glsl| void main() { a = b ^^ c; } |]


-- error in badH: syntax titled "SHADER PROBLEM"
badH =
    [glsl| void main() { a = (1; } |]


-- error in badI: syntax titled "SHADER PROBLEM"
badI =
    [glsl| void main() { if a {} } |]
