//! Elm 0.19.

mod checker;
mod codes;
mod coverage;
mod known;
mod lower;
mod print;
mod problem;
mod project;
mod shapes;
mod syntax;
mod world;

use super::Language;
use super::separate::Separate;

pub const LANGUAGE: Language = Language {
    name: "elm",
    extensions: &["elm"],
    is_project: project::is_project,
    codes: codes::CODES,
    checker: |options| Box::new(checker::Elm::new(options)),
};

pub const SEPARATE: Separate =
    Separate { language: LANGUAGE.name, write: checker::interface::write, link: None };
