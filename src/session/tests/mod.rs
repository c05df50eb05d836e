//! What a session does that its checker does not.

pub mod blames;

use super::*;
use crate::analysis::{Definition, Rows, Size, Use};
use crate::base::step::Name;
use crate::lang::glide;

/// glide, with a bug that the word `boom` sets off.
struct Brittle(Box<dyn Checker>);

impl Checker for Brittle {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        assert!(!version.files.source(version.path)?.text().contains("boom"));
        self.0.update(version)
    }
}

impl Analysis for Brittle {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.0.diagnostics()
    }

    fn definitions(&self) -> Vec<Definition> {
        self.0.definitions()
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        self.0.uses(definition)
    }

    fn fill(&self, rows: &mut Rows<'_>) {
        self.0.fill(rows);
    }

    fn size(&self) -> Size {
        self.0.size()
    }

    fn sources(&self) -> Vec<Arc<crate::base::source::Source>> {
        self.0.sources()
    }
}

const BRITTLE: Language =
    Language { checker: |options| Box::new(Brittle((glide::LANGUAGE.checker)(options))), ..glide::LANGUAGE };

#[test]
fn a_panic_costs_one_version() {
    let path = absolute(Path::new("a.glide"));
    let mut session = Session::new(&BRITTLE, Overlay::on_disk(), &path, &Options::incremental());
    let outcomes = ["Define a -> 1", "Define boom -> 1", "Define a -> 1 + True"].map(|text| {
        session.edit(&path, Some(text.to_owned()));
        session.apply_guarded().ok().map(|()| session.diagnostics().len())
    });
    assert_eq!(outcomes, [Some(0), None, Some(1)]);
}

#[test]
#[cfg(feature = "cli")]
#[ignore = "examples/clauses.rs runs it, with and without the clauses of rules/errors.rs"]
fn a_check_of_the_corpus_reports_nothing() {
    let folders =
        ["corpus/elm", "corpus/glide"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    for found in crate::disk::find::programs(&folders) {
        let check =
            || Session::open(Overlay::on_disk(), &found.path, &Options::default()).unwrap().diagnostics();
        assert_eq!(crate::base::threads::run(check), []);
    }
}
