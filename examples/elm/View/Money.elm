module View.Money exposing (format)


format : Int -> String
format cents =
    String.fromFloat (toFloat cents / 100)
