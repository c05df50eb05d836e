port module Wire exposing (send)

port send : String -> Cmd msg
