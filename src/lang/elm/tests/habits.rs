//! Each entry of `habits.table` does what it says, and the manual's page lists just those entries.

use std::path::Path;

use crate::base::diagnostic::Diagnostic;
use crate::base::files::Overlay;
use crate::lang::Options;
use crate::lang::elm::syntax::habits::{HABITS, Habit};
use crate::session::Session;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/elm-habits.md");
const GENERATED: &str = "<!-- The rest of this page is written by a test, from the table. -->\n";

fn checked(text: &str) -> Vec<Diagnostic> {
    let path = Path::new("/nowhere/Main.elm");
    let mut files = Overlay::on_disk();
    files.set(path, Some(text.to_owned()));
    Session::open(files, path, &Options::default()).unwrap().diagnostics()
}

fn program(habit: &Habit) -> String {
    let header = if habit.example[0].starts_with("module") { "" } else { "module Main exposing (..)\n\n" };
    format!("{header}{}\n\nlast = ()\n", habit.example.join("\n"))
}

/// The headline or the note that states the rule of `habit`.
fn advice<'a>(habit: &Habit, error: &'a Diagnostic) -> Option<&'a str> {
    let is_quotation =
        |piece: &str| piece.starts_with(|next: char| next.is_ascii_digit() || "+-".contains(next));
    let fixed = |piece: &'static str| {
        if is_quotation(piece) { &piece.trim_start_matches(['+', '-'])[1..] } else { piece }
    };
    let states_it = |text: &&String| habit.rule.split('$').map(fixed).all(|piece| text.contains(piece));
    let text = std::iter::once(&error.message).chain(&error.notes).find(states_it)?;
    Some(&text[text.find(habit.rule.split('$').next()?)?..])
}

fn complaint(habit: &Habit) -> Option<String> {
    let text = program(habit);
    let errors = checked(&text);
    let [error] = &errors[..] else { return Some(format!("not one error: {:?}", messages(&errors))) };
    if advice(habit, error).is_none() || error.message.chars().count() > 120 {
        return Some(format!("other advice, or too long: {} {:?}", error.message, error.notes));
    }
    if error.fixes.is_empty() && (habit.has_rewrite() || !habit.instead.is_empty()) {
        return Some("no fix".to_owned());
    }
    error.fixes.iter().find_map(|fix| {
        let mut fixed = text.clone();
        fixed.replace_range(fix.location.span.range(), &fix.text);
        let left = checked(&fixed);
        (!left.is_empty()).then(|| format!("{fixed:?} has {:?}", messages(&left)))
    })
}

fn messages(errors: &[Diagnostic]) -> Vec<&str> {
    errors.iter().map(|error| error.message.as_str()).collect()
}

#[test]
fn each_example_gives_one_error_with_its_rule_and_each_fix_leaves_none() {
    let complain = |habit: &Habit| Some(format!("{:?}: {}", habit.example, complaint(habit)?));
    let complaints: Vec<String> = HABITS.iter().filter_map(complain).collect();
    assert!(complaints.is_empty(), "{} complaints:\n{}", complaints.len(), complaints.join("\n"));
    assert!(HABITS.iter().filter(|habit| !habit.from.is_empty()).count() >= 120);
}

#[test]
fn the_manual_lists_every_habit() {
    let cell = |text: &str| text.replace('|', "\\|");
    let code = |line: &&str| {
        if line.contains('`') { format!("`` {} ``", line.trim()) } else { format!("`{}`", line.trim()) }
    };
    let page = std::fs::read_to_string(PAGE).unwrap();
    let mut current = format!("{}{GENERATED}", page.split_once(GENERATED).unwrap().0);
    for habits in HABITS.chunk_by(|left, right| left.topic == right.topic) {
        current += &format!(
            "\n## {}\n\n| Written | As in | retyck says | Has a fix |\n|---|---|---|---|\n",
            habits[0].topic
        );
        for habit in habits {
            let error = &checked(&program(habit))[0];
            let example: Vec<String> = habit.example.iter().map(code).collect();
            let [example, advice] =
                [&example.join("<br>"), advice(habit, error).unwrap_or_default()].map(cell);
            let fix = if error.fixes.is_empty() { "" } else { "yes" };
            current += &format!("| {example} | {} | {advice} | {fix} |\n", habit.from);
        }
    }
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        std::fs::write(PAGE, &current).unwrap();
    } else {
        assert!(page == current, "{PAGE} is out of date; run this test with INSTA_UPDATE=always");
    }
}
