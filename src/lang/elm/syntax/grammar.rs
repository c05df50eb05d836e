//! The rule of Elm's grammar that a syntax error breaks, for when its cause is not known more exactly.

/// `title` is the compiler's, which tells what was being read.
pub fn rule(title: &str) -> Option<&'static str> {
    Some(match title {
        "UNFINISHED IF" | "WEIRD ELSE BRANCH" => {
            "an `if` is written `if test then a else b`; it gives a value, so it always has an `else`"
        }
        "UNFINISHED CASE" | "MISSING ARROW" => {
            "a `case` is written `case value of`, with branches `pattern -> result` under it, all in one column"
        }
        "UNFINISHED LET" | "LET PROBLEM" => {
            "a `let` has definitions, all in one column, and then `in` and the expression that uses them"
        }
        "UNFINISHED ANONYMOUS FUNCTION" | "MISSING ARGUMENT" => "a lambda is written `\\x y -> result`",
        "UNFINISHED DEFINITION" | "PROBLEM IN DEFINITION" => {
            "a definition is written `name x y = result`, and its later lines are indented further than its name"
        }
        "EXPECTING DEFINITION" | "NAME MISMATCH" => {
            "an annotation stands directly above the definition of the same name, in the same column"
        }
        "UNFINISHED LIST" => "a list is written `[ a, b ]`, with commas only between its elements",
        "UNFINISHED RECORD" | "PROBLEM IN RECORD" => {
            "a record is written `{ x = 1, y = 2 }`, and a changed copy `{ point | x = 3 }`"
        }
        "UNFINISHED RECORD TYPE" | "PROBLEM IN RECORD TYPE" => {
            "the type of a record is written `{ x : Int, y : Int }`"
        }
        "UNFINISHED RECORD PATTERN" => "the pattern of a record lists only names of fields, as in `{ x, y }`",
        "PROBLEM IN PATTERN" | "UNFINISHED PATTERN" | "UNFINISHED LIST PATTERN" => {
            "a pattern is a name, `_`, a literal, or a constructor, tuple, list or record of patterns"
        }
        "NEED MORE INDENTATION" => {
            "every line of a declaration but its first is indented, a closing bracket too"
        }
        "PROBLEM IN TYPE ANNOTATION" | "UNFINISHED TYPE ANNOTATION" => {
            "an annotation is written `name : Int -> List String -> Bool`, with the type of the result last"
        }
        "PROBLEM IN TYPE ALIAS" | "UNFINISHED TYPE ALIAS" | "EXPECTING TYPE ALIAS NAME" => {
            "an alias is written `type alias Name = { x : Int }`, with any type after the `=`"
        }
        "PROBLEM IN CUSTOM TYPE" | "UNFINISHED CUSTOM TYPE" | "EXPECTING TYPE NAME" => {
            "a custom type is written `type Shape = Dot | Circle Float`: each variant starts with its own name"
        }
        "PORT PROBLEM" | "PROBLEM IN PORT" | "UNFINISHED PORT" => {
            "a port is written `port name : String -> Cmd msg`, and has no definition"
        }
        "UNFINISHED IMPORT" | "EXPECTING IMPORT NAME" | "EXPECTING IMPORT ALIAS" => {
            "an import is written `import Json.Decode as D exposing (Decoder)`; `as` and `exposing` are optional"
        }
        "UNFINISHED MODULE DECLARATION" | "EXPECTING MODULE NAME" => {
            "a module starts with a line such as `module Shop.Cart exposing (Cart, total)`"
        }
        "UNFINISHED EXPOSING" | "PROBLEM IN EXPOSING" => {
            "`exposing` takes `(..)`, or names with commas between them, as in `(Shape(..), area)`"
        }
        "WEIRD DECLARATION"
        | "RESERVED WORD"
        | "STRAY PARENTHESIS"
        | "STRAY SQUARE BRACKET"
        | "STRAY CURLY BRACE" => {
            "whatever starts in column 1 is a new declaration; indent a line that continues one"
        }
        _ => return None,
    })
}
