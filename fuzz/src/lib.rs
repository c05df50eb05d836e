//! What the fuzz targets ask of retyck: no panic on any text, and after an edit the result of a fresh check.

use retyck::Options;

/// Checks `text` as the program `file`.
pub fn program(file: &str, text: &str) {
    within(&Options::new(), file, file, text);
}

/// Checks the program at `path`, with `text` as its `file`, both afresh and as an edit that puts its middle line back.
pub fn within(options: &Options, path: &str, file: &str, text: &str) {
    // Files are looked for in a folder that does not exist, so that nothing on disk takes part.
    let (path, file) = (unsaved(path), unsaved(file));
    let Ok(fresh) = options.clone().text(&file, text).open(&path) else { return };
    fresh.diagnostics().iter().for_each(|diagnostic| drop(diagnostic.to_string()));

    let mut lines: Vec<&str> = text.split('\n').collect();
    lines.remove(lines.len() / 2);
    let Ok(mut edited) = options.clone().text(&file, lines.join("\n")).open(&path) else { return };
    edited.edit(&file, text).expect("a fresh check of this text succeeded");
    assert_eq!(edited.types_json(), fresh.types_json());
}

pub fn unsaved(path: &str) -> String {
    format!("/retyck-fuzz/{path}")
}
