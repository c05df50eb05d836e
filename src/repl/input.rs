//! Where input comes from: a terminal, with editing, history and completion, or a script.

use std::collections::BTreeSet;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::commands::COMMANDS;
use crate::lang::glide::environment::{is_items, is_unfinished};

const FIRST_LINE: &str = "glide> ";
const FURTHER_LINE: &str = "  ...> ";
const INDENT: &str = "    ";

pub enum Input {
    /// Holds the last input.
    Terminal(Box<Editor<Words, FileHistory>>, String),
    /// Holds a line that was read to see whether it goes on with the one before, and did not.
    Script(Option<String>),
}

impl Input {
    pub fn open() -> Input {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let editor = io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        let Some(mut editor) = editor else { return Input::Script(None) };
        // History is a convenience: there is none the first time, and it may not be possible to keep any.
        let _ = history_file("history").map(|file| editor.load_history(&file));
        Input::Terminal(Box::new(editor), String::new())
    }

    pub fn is_script(&self) -> bool {
        matches!(self, Input::Script(_))
    }

    /// The next command, expression or items. `None` at the end.
    pub fn next(
        &mut self,
        vocabulary: impl FnOnce() -> BTreeSet<&'static str>,
    ) -> io::Result<Option<String>> {
        match self {
            Input::Terminal(editor, last) => {
                editor.set_helper(Some(Words(vocabulary())));
                let text = typed(editor, last)?;
                *last = text.clone().unwrap_or_default();
                Ok(text)
            }
            Input::Script(ahead) => scripted(ahead),
        }
    }
}

/// Lines are taken for as long as the text is unfinished, or up to an empty one. Ctrl-C drops them.
///
/// A `case` is finished with its first arm, so a line that starts with `|` goes on with the `last` input if that is an item.
fn typed(editor: &mut Editor<Words, FileHistory>, last: &str) -> io::Result<Option<String>> {
    let mut text = String::new();
    loop {
        match editor.readline(if text.is_empty() { FIRST_LINE } else { FURTHER_LINE }) {
            Ok(line) => {
                if text.is_empty() && line.trim_start().starts_with('|') && is_items(last) {
                    text = format!("{last}\n");
                }
                let is_flush_left = !text.is_empty() && !line.starts_with(char::is_whitespace);
                text.extend([if is_flush_left { INDENT } else { "" }, &line]);
                if line.trim().is_empty() || !is_unfinished(&text) {
                    break;
                }
                text.push('\n');
            }
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Eof) => return Ok(None),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => text.clear(),
            Err(error) => return Err(io::Error::other(error)),
        }
    }
    let _ = editor.add_history_entry(text.trim_end());
    if let Some(file) = history_file("history") {
        let _ = file.parent().map(std::fs::create_dir_all);
        let _ = editor.append_history(&file);
    }
    Ok(Some(text))
}

/// An item or an unfinished expression goes on in the lines that are indented.
fn scripted(ahead: &mut Option<String>) -> io::Result<Option<String>> {
    let Some(mut text) = ahead.take().map_or_else(line, |line| Ok(Some(line)))? else { return Ok(None) };
    let is_item = is_items(&text);
    while (is_item || is_unfinished(&text))
        && let Some(next) = line()?
    {
        if !next.starts_with([' ', '\t', '|']) {
            *ahead = Some(next);
            break;
        }
        text += &next;
    }
    Ok(Some(text))
}

fn line() -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    let length = io::stdin().lock().read_until(b'\n', &mut bytes)?;
    Ok((length > 0).then(|| String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}').to_owned()))
}

/// Where a prompt keeps what was typed at it, in a file of this `name`.
pub fn history_file(name: &str) -> Option<PathBuf> {
    let folder = |variable| std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = folder("XDG_STATE_HOME").or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    Some(state.join("retyck").join(name))
}

/// The names that Tab completes.
pub struct Words(BTreeSet<&'static str>);

impl Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, end: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..end].trim_end_matches(|last: char| last.is_alphanumeric() || "_'".contains(last));
        let words: Vec<&str> = match before.trim_start() {
            ":" => COMMANDS.iter().map(|command| command.name).collect(),
            _ => self.0.iter().copied().collect(),
        };
        let words = words.into_iter().filter(|word| word.starts_with(&line[before.len()..end]));
        Ok((before.len(), words.map(str::to_owned).collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::Helper for Words {}
