module Main exposing (..)

type
 Tree
  a = Leaf -- none
 | Fork
      (Tree a)
   a

-- type: a -> Tree a
single = Fork
 Leaf
