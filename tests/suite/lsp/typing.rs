//! Whatever is typed, what is published equals a fresh check, and what was retracted is freed.

use std::path::Path;

use super::client::{Client, FUNCTION, churn, end_of};
use super::{Editor, MAIN, SHAPES};

fn assert_fresh(client: &Client, file: &str, text: &str) {
    let options = retyck::Options::new().text(client.root.join(file), text);
    client.assert_agrees(&options.check(client.root.join("Main.elm")).unwrap(), text);
}

pub fn edits(quick: usize) -> usize {
    std::env::var("RETYCK_EDITS").map_or(quick, |edits| edits.parse().unwrap())
}

#[test]
fn each_keystroke_of_a_function_gives_a_fresh_checks_diagnostics() {
    let (mut editor, mut text) = (Editor::on_shapes(), MAIN.to_owned());
    for key in FUNCTION.chars() {
        editor.replace("Main.elm", [end_of(&text); 2], &key.to_string());
        text.push(key);
        assert_fresh(&editor, "Main.elm", &text);
    }
    assert_eq!(editor.errors(), [""; 0]);
}

#[test]
fn random_edits_give_a_fresh_checks_diagnostics_and_leave_no_garbage() {
    let mut editor = Editor::on_shapes();
    let (file, text) = (Path::new("Main.elm"), format!("{MAIN}\n\n{FUNCTION}"));
    editor.show("Main.elm", &text);
    editor.show("Shapes.elm", SHAPES);
    let start = editor.memory();
    churn(&mut editor, file, &text, edits(200), |client, text| {
        // Once the import is broken, the other file is a program of its own, and has no errors either way.
        assert_fresh(client, "Main.elm", text)
    });
    if let Some((start, end)) = start.zip(editor.memory()) {
        assert!(2 * end <= 3 * start, "from {start} KiB to {end} KiB");
    }
}
