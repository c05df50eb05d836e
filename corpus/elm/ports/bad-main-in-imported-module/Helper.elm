module Helper exposing (size)

size = 1

-- error in main: type titled "BAD MAIN TYPE"
main = "hello"
