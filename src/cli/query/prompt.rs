//! A prompt for queries. The programs are checked once, and rules stay from one question to the next.

use std::sync::Arc;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::programs::{self, Programs};
use super::{Arguments, Format, Refusal, complain};
use crate::base::source::Source;
use crate::base::wording::counted;
use crate::cli::Status;
use crate::cli::output::{Failure, Output};
use crate::lang::Language;
use crate::query::{self, Demand, Script};
use crate::repl::input::history_file;
use crate::report::answer::human;
use crate::report::page::Style;
use crate::report::relations;
use crate::report::text::Paths;
use crate::session::Session;

const FIRST_LINE: &str = "query> ";
const FURTHER_LINE: &str = "  ...> ";
const HISTORY: &str = "query-history";

const HELP: &str = r#"?- depends(definition: D, on: "view").    Ask. Without the full stop, `?-` may be left out
used(D) :- depends(on: D).                Add a rule
$name = "view".                           Give a parameter a value
:explain GOALS                            Ask, and give a shortest proof of each row
:explain-not FACT                         Tell why a fact does not hold
:relations                                List what there is to ask about
:rules                                    List the rules so far
:forget NAME                              Drop the rules for a relation, and those that use it
:quit                                     Leave, as Ctrl-D does
Tab completes relations and their columns.
"#;

const COMMANDS: [&str; 7] =
    [":explain ", ":explain-not ", ":forget ", ":help", ":quit", ":relations", ":rules"];

pub fn run(arguments: &Arguments, programs: &Programs<'_>, output: &Output) -> Result<Status, Failure> {
    if arguments.deny || arguments.format != Format::Human || !arguments.set.is_empty() {
        return Err(Failure::Usage(
            "--deny, --format and --set need a query: -e TEXT, --file FILE or --named NAME".to_owned(),
        ));
    }
    let mut prompt = Prompt::open(arguments, programs, output)?;
    let config = Config::builder().completion_type(CompletionType::List).build();
    let no_terminal =
        |error: ReadlineError| Failure::Usage(format!("cannot read from the terminal: {error}"));
    let mut editor = Editor::<Words, FileHistory>::with_config(config).map_err(no_terminal)?;
    // History is a convenience: there is none the first time, and it may not be possible to keep any.
    _ = history_file(HISTORY).map(|file| editor.load_history(&file));
    loop {
        editor.set_helper(Some(Words { script: prompt.script.clone(), languages: prompt.languages.clone() }));
        let Some(input) = typed(&mut editor).map_err(no_terminal)?.filter(|input| input.trim() != ":quit")
        else {
            return Ok(Status::Clean);
        };
        match prompt.respond(input.trim()) {
            Ok(()) => {}
            Err(Refusal::Query(mistake)) => _ = complain(output, &mistake),
            Err(Refusal::Other(failure @ Failure::Output(_))) => return Err(failure),
            Err(Refusal::Other(failure)) => _ = output.complain(&failure),
        }
    }
}

/// Lines are taken for as long as the text is unfinished, or up to an empty one. Ctrl-C drops them. `None` at the end.
fn typed(editor: &mut Editor<Words, FileHistory>) -> Result<Option<String>, ReadlineError> {
    let mut text = String::new();
    loop {
        match editor.readline(if text.is_empty() { FIRST_LINE } else { FURTHER_LINE }) {
            Ok(line) => {
                text.extend([&line, "\n"]);
                if line.trim().is_empty() || !query::is_unfinished(&text) {
                    break;
                }
            }
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => text.clear(),
            Err(ReadlineError::Eof) => return Ok(None),
            Err(error) => return Err(error),
        }
    }
    _ = editor.add_history_entry(text.trim_end());
    if let Some(file) = history_file(HISTORY) {
        _ = file.parent().map(std::fs::create_dir_all);
        _ = editor.append_history(&file);
    }
    Ok(Some(text))
}

struct Prompt<'a> {
    arguments: &'a Arguments,
    output: &'a Output,
    sessions: Vec<Session>,
    languages: Vec<&'static Language>,
    /// The rules and settings so far, without a question.
    script: Script,
    /// How many lines those took. Numbering goes on from there, so that a proof can name any rule by its line.
    lines: usize,
}

impl<'a> Prompt<'a> {
    fn open(
        arguments: &'a Arguments,
        programs: &Programs<'_>,
        output: &'a Output,
    ) -> Result<Prompt<'a>, Failure> {
        let languages = programs.languages()?;
        let mut sessions = Vec::new();
        for found in &programs.batch.programs {
            match programs.open(found, true) {
                Ok(session) => sessions.push(session),
                Err(error) if found.named => return Err(error.into()),
                Err(error) => output.write_to_stderr(&output.skipped(&found.path, &error))?,
            }
        }
        if let [session] = &sessions[..]
            && let Some(caveat) = programs::caveat(session)
        {
            output.write_to_stderr(&output.note(&caveat))?;
        }
        let definitions = sessions.iter().map(|session| session.analysis().size().definitions).sum();
        let size =
            format!("{} in {}", counted(definitions, "definition"), counted(sessions.len(), "program"));
        output.write(&format!("Ask about {size}. `:help` says how.\n"))?;
        let script = query::parse(&Source::new("query", "")).expect("no text has no mistake");
        Ok(Prompt { arguments, output, sessions, languages, script, lines: 0 })
    }

    fn respond(&mut self, input: &str) -> Result<(), Refusal> {
        let (command, rest) = input.split_once(char::is_whitespace).unwrap_or((input, ""));
        let text = match command {
            "" => return Ok(()),
            ":explain" => return self.ask(self.question(rest)?, Demand::Proofs),
            ":explain-not" => return self.ask(query::parse_fact(&self.source(rest))?, Demand::Verdict),
            ":forget" => return Ok(self.forget(rest.trim())?),
            ":help" => HELP.to_owned(),
            ":relations" => self.output.drawn(|page| relations::human(page, &self.languages)),
            ":rules" => self.output.drawn(|page| {
                for rule in &self.script.rules {
                    let text = rule.place.text().lines().map(str::trim).collect::<Vec<_>>().join(" ");
                    page.styled(Style::Faint, format!("line {}: ", rule.place.start().line))
                        .plain(text)
                        .plain(".")
                        .end();
                }
            }),
            _ if command.starts_with(':') => {
                return Err(
                    Failure::Usage(format!("there is no command `{command}`; `:help` lists them")).into()
                );
            }
            _ => return self.statements(input),
        };
        Ok(self.output.write(&text)?)
    }

    fn statements(&mut self, input: &str) -> Result<(), Refusal> {
        let is_statement = input.ends_with('.') || input.contains(":-") || input.starts_with(['$', '%']);
        let mut new = if is_statement { query::parse(&self.source(input))? } else { self.question(input)? };
        let question = new.question.take();
        if !new.rules.is_empty() || !new.settings.is_empty() {
            let mut script = self.script.clone();
            script.extend(new);
            programs::for_each_language(&self.languages, |language| query::check_rules(&script, language))?;
            self.script = script;
            self.lines += input.lines().count();
        }
        match question {
            Some(_) => self.answer(&Script { question, ..self.script.clone() }, self.arguments.demand()),
            None => Ok(()),
        }
    }

    fn question(&self, goals: &str) -> Result<Script, Refusal> {
        let lead = if goals.trim_start().starts_with("?-") { "" } else { "?- " };
        Ok(query::parse(&self.source(&format!("{lead}{goals}")))?)
    }

    fn source(&self, text: &str) -> Arc<Source> {
        Source::new("query", "\n".repeat(self.lines) + text)
    }

    fn ask(&self, question: Script, demand: Demand) -> Result<(), Refusal> {
        let mut script = self.script.clone();
        script.extend(question);
        self.answer(&script, demand)
    }

    fn answer(&self, script: &Script, demand: Demand) -> Result<(), Refusal> {
        let queries =
            programs::for_each_language(&self.languages, |language| query::check(script, language))?;
        let mut rows = 0;
        for session in &self.sessions {
            let Ok(query) = &queries[session.language.name] else { continue };
            let answer = query::answer(query, &|rows| session.fill(rows), demand, self.arguments.limit)?;
            let paths = Paths::like(session.path());
            let name = (self.sessions.len() > 1).then(|| paths.show(session.path()));
            self.output
                .write(&self.output.drawn(|page| human::answer(page, paths, &answer, name.as_deref())))?;
            answer.notes.iter().try_for_each(|note| self.output.write_to_stderr(&self.output.note(note)))?;
            rows += answer.rows.len();
        }
        if self.sessions.len() != 1 {
            self.output.write(&format!("Found {}.\n", counted(rows, "row")))?;
        }
        Ok(())
    }

    fn forget(&mut self, name: &str) -> Result<(), Failure> {
        let before = self.script.rules.len();
        self.script.forget(name);
        match before - self.script.rules.len() {
            0 => Err(Failure::Usage(format!("no rule is for `{name}`; `:rules` lists them"))),
            rules => self.output.write(&format!("Forgot {}.\n", counted(rules, "rule"))),
        }
    }
}

/// What Tab completes from.
struct Words {
    script: Script,
    languages: Vec<&'static Language>,
}

impl Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, end: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..end];
        if before.starts_with(':') && !before.contains(' ') {
            return Ok((
                0,
                COMMANDS.into_iter().filter(|name| name.starts_with(before)).map(str::to_owned).collect(),
            ));
        }
        Ok(query::completions(before, &self.script, &self.languages))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::Helper for Words {}
