module Main exposing (..)

-- type: number -> String
grade n =
  if n
   > 9 then
 "high" else if
      n > 4
  then "mid"
          else "low"
