module Platform exposing (Router, Task(..))


type Task failure success
    = Done success


type Router message own
    = Router
