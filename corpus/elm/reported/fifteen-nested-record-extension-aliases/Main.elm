-- Prompted by elm/compiler#1897.
module Main exposing (..)

type alias A r = { r | a : Char }
type alias B r = { r | b : Char }
type alias C r = { r | c : Char }
type alias D r = { r | d : Char }
type alias E r = { r | e : Char }
type alias F r = { r | f : Char }
type alias G r = { r | g : Char }
type alias H r = { r | h : Char }
type alias I r = { r | i : Char }
type alias J r = { r | j : Char }
type alias K r = { r | k : Char }
type alias L r = { r | l : Char }
type alias M r = { r | m : Char }
type alias N r = { r | n : Char }
type alias O r = { r | o : Char }

lastOf : A (B (C (D (E (F (G (H (I (J (K (L (M (N (O {})))))))))))))) -> Char
lastOf whole = whole.o
