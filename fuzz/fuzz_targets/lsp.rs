//! Any text as what an editor sends. A line that starts with `{` is given its header; any other goes as it is.
#![no_main]

/// An editor that watches files itself, so that the server starts no watcher.
const INITIALIZE: &str = r#"{"id":0,"method":"initialize","params":{"capabilities":{"workspace":{"didChangeWatchedFiles":{"dynamicRegistration":true}}}}}"#;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Every file is moved to a folder that does not exist, so that the server reads nothing real.
    if ["../", "%2", "\\u", "\\/"].iter().any(|way_out| text.contains(way_out)) {
        return;
    }
    let text = text.replace("file:", &format!("file://{}", retyck_fuzz::unsaved("editor")));
    let frame = |line: &str| match line.starts_with('{') {
        true => format!("Content-Length: {}\r\n\r\n{line}", line.len()),
        false => format!("{line}\n"),
    };
    let input: String = [INITIALIZE].into_iter().chain(text.lines()).map(frame).collect();
    retyck::fuzzing::serve(input.as_bytes());
});
