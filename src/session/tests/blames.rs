//! The judge of blame, for the seeded tests of each language.

use crate::base::diagnostic::Diagnostic;
use crate::engine::Keep;
use crate::lang::Options;
use crate::session::Session;
use crate::session::blame::{self, Before, NewError};

/// How many new errors were met, and how many of them were blamed on no edit, or on fewer than all.
#[derive(Debug, Default)]
pub struct Blames {
    errors: usize,
    on_none: usize,
    on_some: usize,
}

impl Blames {
    /// Applies the changes that `session` has been given. For each new error, a fresh check of the program without the
    /// edits that are blamed must not find it. An error that is blamed on none must survive the taking back of all.
    pub fn judge(&mut self, session: &mut Session, options: &Options) {
        let before = Before::of(session);
        session.apply().unwrap();
        let new_errors = blame::new_errors(session, &before);
        let diagnostics = session.analysis().diagnostics();
        let all = session.step.edits.len();
        for NewError { diagnostic, edits } in new_errors.into_iter().filter(|_| all > 1) {
            let error = &diagnostics[diagnostic];
            let count = |diagnostics: &[Diagnostic]| {
                let word = |one: &Diagnostic| {
                    one.atom.clone().or(one.location.text().split_whitespace().next().map(String::from))
                };
                let key = |one: &Diagnostic| {
                    (one.location.path().to_owned(), one.definition.clone(), one.code, word(one))
                };
                diagnostics.iter().filter(|other| key(other) == key(error)).count()
            };
            let taken_back =
                if edits.is_empty() { (0..all).collect() } else { edits.iter().copied().collect() };
            let mut files = session.files().clone();
            for (file, text) in before.texts(session, taken_back).unwrap() {
                files.set(&file, text);
            }
            let fresh =
                Session::open(files, session.path(), &Options { keep: Keep::Nothing, ..options.clone() });
            let is_gone = count(&fresh.unwrap().analysis().diagnostics()) < count(&diagnostics);
            let blamed: Vec<_> = edits.iter().map(|&edit| &session.step.edits[edit]).collect();
            assert_eq!(
                is_gone,
                !edits.is_empty(),
                "{error:#?}\nis blamed on {blamed:#?}\nof {:#?}",
                session.step.edits
            );
            self.errors += 1;
            self.on_none += usize::from(edits.is_empty());
            self.on_some += usize::from((1..all).contains(&edits.len()));
        }
    }

    /// Blaming every edit, or none, would be true too, and of no use.
    pub fn assert_telling(&self) {
        println!("{self:?}");
        assert!(
            self.errors > 50 && self.on_some * 4 > self.errors * 3 && self.on_none * 20 < self.errors,
            "{self:?}"
        );
    }
}
