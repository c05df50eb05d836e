//! What people write in Elm because another language writes it so. `habits.table` lists the habits, and says how to
//! read it. Nothing here runs until a declaration has an error.

mod form;
mod search;
mod tokens;

use std::sync::LazyLock;

pub use form::Declares;
use form::Form;
pub use search::{Search, Sighting};
pub use tokens::{Token, Tokens, closer_of};

#[derive(Debug, Default)]
pub struct Habit {
    #[cfg_attr(not(test), expect(dead_code, reason = "only the manual's page has headings"))]
    pub topic: &'static str,
    /// What Elm does instead. `$1` and the like stand for parts of the code.
    pub rule: &'static str,
    /// The languages that it comes from. Empty for a slip that anyone can make.
    pub from: &'static str,
    pub example: Vec<&'static str>,
    pub symptom: Symptom,
    /// The names that may take the place of an undefined one.
    pub instead: Vec<&'static str>,
    /// Whether the rule is beside the point if none of those has a type that fits.
    pub must_fit: bool,
    forms: Vec<Form>,
}

/// The error that a habit causes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symptom {
    #[default]
    Syntax,
    /// An undefined value, in code that is otherwise read as it was meant.
    Value,
    /// An undefined value, in code that parses as something that was never meant.
    Misreading,
    Type,
    Module,
    /// A function that is defined twice, once for each pattern.
    Clauses,
    /// A name that is undefined because a keyword of another language stands before its definition.
    Keyword,
}

pub static HABITS: LazyLock<Vec<Habit>> = LazyLock::new(|| read(include_str!("habits.table")));

pub fn with_symptom(symptom: Symptom) -> impl Iterator<Item = &'static Habit> {
    HABITS.iter().filter(move |habit| habit.symptom == symptom)
}

/// The habit of writing `name`, wherever it stands.
pub fn of_name(symptom: Symptom, name: &str) -> Option<&'static Habit> {
    with_symptom(symptom).find(|habit| habit.forms.iter().any(|form| form.is_just(name)))
}

impl Habit {
    /// Whether it says what to write in place of the code.
    #[cfg(test)]
    pub fn has_rewrite(&self) -> bool {
        self.forms.iter().any(|form| form.rewrite.is_some())
    }
}

fn read(table: &'static str) -> Vec<Habit> {
    let mut habits: Vec<Habit> = Vec::new();
    let mut topic = "";
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (key, value) = line.split_at(line.len().min("example ".len()));
        match (key.trim_end(), habits.last_mut()) {
            ("topic", _) => topic = value,
            ("rule", _) => habits.push(Habit { topic, rule: value, ..Habit::default() }),
            ("from", Some(habit)) => habit.from = value,
            ("example", Some(habit)) => habit.example.push(value),
            ("form", Some(habit)) => habit.forms.push(Form::read(value)),
            ("error", Some(habit)) => habit.symptom = symptom(value),
            (key @ ("instead" | "fitting"), Some(habit)) => {
                habit.instead = value.split(' ').collect();
                habit.must_fit = key == "fitting";
            }
            _ => unreachable!("habits.table has the line `{line}`"),
        }
    }
    habits
}

fn symptom(word: &str) -> Symptom {
    match word {
        "value" => Symptom::Value,
        "misreading" => Symptom::Misreading,
        "type" => Symptom::Type,
        "module" => Symptom::Module,
        "keyword" => Symptom::Keyword,
        "clauses" => Symptom::Clauses,
        _ => unreachable!("habits.table has the error `{word}`"),
    }
}
