//! Formats an Elm file with the project's own elm-format, and answers with just the lines that change.

use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use lsp_types::{MessageType, TextDocumentIdentifier, TextEdit};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::service::Service;
use super::transport::Client;
use crate::base::source::{Location, Span};
use crate::base::wording::clipped;
use crate::lang::language_of_file;

/// npm installs a script of this name.
const PROGRAM: &str = if cfg!(windows) { "elm-format.cmd" } else { "elm-format" };

/// The server answers nothing else in the meantime.
const TIME_ALLOWED: Duration = Duration::from_secs(10);

impl Service {
    pub fn format(
        &mut self,
        document: &TextDocumentIdentifier,
        client: &mut Client,
    ) -> Option<Vec<TextEdit>> {
        let whole = self.workspace.documents.whole(&document.uri)?;
        language_of_file(whole.path()).filter(|language| language.name == "elm")?;
        match formatted(whole.path(), whole.text()) {
            Ok(text) => {
                self.formatter_failure = None;
                Some(
                    differences(&whole, &text)
                        .iter()
                        .map(|(place, text)| self.workspace.documents.edit(place, text))
                        .collect(),
                )
            }
            Err(failure) => {
                // An editor may format at every save.
                if self.formatter_failure.replace(failure.kind()) != Some(failure.kind()) {
                    client.show(MessageType::WARNING, format!("Nothing was formatted: {failure}"));
                }
                None
            }
        }
    }
}

fn formatted(file: &Path, text: &str) -> io::Result<String> {
    let installed = file.ancestors().map(|folder| folder.join("node_modules/.bin").join(PROGRAM));
    let program =
        installed.into_iter().find(|program| program.is_file()).unwrap_or_else(|| PathBuf::from(PROGRAM));
    // With files for its streams, neither side can block the other.
    let [mut input, mut output, mut complaints] =
        [tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?];
    input.write_all(text.as_bytes())?;
    input.rewind()?;
    let mut command = Command::new(program);
    command
        .args(["--stdin", "--elm-version=0.19"])
        .stdin(input)
        .stdout(output.try_clone()?)
        .stderr(complaints.try_clone()?);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            io::Error::new(error.kind(), "elm-format is neither in node_modules/.bin nor on the path")
        }
        kind => io::Error::new(kind, format!("elm-format could not be started: {error}")),
    })?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if start.elapsed() > TIME_ALLOWED {
            child.kill().and_then(|()| child.wait())?;
            return Err(io::Error::new(io::ErrorKind::TimedOut, "elm-format did not end, and was stopped"));
        }
        std::thread::sleep(Duration::from_millis(2));
    };

    let written = if status.success() { &mut output } else { &mut complaints };
    let mut result = String::new();
    written.rewind()?;
    written.read_to_string(&mut result)?;
    if status.success() && !result.trim().is_empty() {
        return Ok(result.replace("\r\n", "\n"));
    }
    let words: Vec<&str> = result.split_whitespace().collect();
    Err(io::Error::other(format!("elm-format failed ({status}). {}", clipped(&words.join(" "), 200))))
}

/// The runs of lines of `old` that are not in `new`, each with what takes its place.
fn differences(old: &Location, new: &str) -> Vec<(Location, String)> {
    let old_lines: Vec<&str> = old.text().split_inclusive('\n').collect();
    let new_lines: Vec<&str> = new.split_inclusive('\n').collect();
    let start =
        |line: usize| old.source.line_starts().get(line).map_or(old.text().len(), |&start| start as usize);
    // Past the deadline the runs come out longer than they need be, but no less right.
    let deadline = Instant::now() + Duration::from_secs(1);
    let mut line = 0;
    let mut found = Vec::new();
    for operation in capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, Some(deadline)) {
        let next = line + operation.old_range().len();
        if operation.tag() != DiffTag::Equal {
            found.push((
                old.source.at(Span::new(start(line), start(next))),
                new_lines[operation.new_range()].concat(),
            ));
        }
        line = next;
    }
    found
}
