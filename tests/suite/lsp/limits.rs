//! The server on programs that are too deep or too wrong: it answers, and goes on serving.

use super::Editor;
use crate::support::stepped;

#[test]
fn a_type_that_doubles_its_depth_is_one_limit_and_can_be_mended() {
    let start = "module Main exposing (..)\ndeep =\n  let\n    f0 y = ( y, y )\n";
    let elm = stepped(start, "    f# y = f% (f% y)\n", 22) + "  in f22 1\n";
    let glide = stepped("Define deep -> let f0 y -> ( y, y ) in ", "let f# y -> f% (f% y) in ", 22) + "f22 1";
    for (file, text) in [("Main.elm", elm), ("a.glide", glide)] {
        let mut editor = Editor::on(&[(file, &text)]);
        let errors = editor.errors();
        assert!(matches!(&errors[..], [only] if only.ends_with(" limit")), "{errors:?}");
        editor.edit(file, "( y, y )", "y");
        assert_eq!(editor.errors(), [""; 0]);
    }
}

#[test]
fn thirty_thousand_mismatches_in_one_file_are_published() {
    let text = stepped("module Main exposing (..)\n", "x# = not ()\n", 30_000);
    assert_eq!(Editor::on(&[("Main.elm", &text)]).errors().len(), 30_000);
}
