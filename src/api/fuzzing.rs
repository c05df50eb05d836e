//! Ways in for the targets in `fuzz/` to readers that the public interface does not reach. No promise covers them.

use std::path::Path;
use std::sync::Mutex;

use crate::base::files::Overlay;
use crate::base::source::Source;
use crate::base::threads;
use crate::lang::separate::{Company, Interface};
use crate::lang::{Options, SEPARATE};
use crate::query::{self, Demand};
use crate::report::page::{Look, Page};
use crate::report::text::Paths;
use crate::report::{answer, human};
use crate::session::Session;

/// Feeds `input` to a language server.
pub fn serve(input: &[u8]) {
    threads::run(|| crate::lsp::fuzzing::serve(input));
}

/// Reads `text` as interface files, one after another, links those of each language, and draws the errors.
pub fn link(text: &str) {
    threads::run(|| {
        let read = |text| Interface::read(Path::new("fuzz.iface"), text).ok();
        for separate in SEPARATE {
            let interfaces = text.split_inclusive("\nend\n").filter_map(read);
            let interfaces: Vec<Interface> =
                interfaces.filter(|one| one.language == separate.language).collect();
            let Some(link) = separate.link.filter(|_| !interfaces.is_empty()) else { continue };
            for linked in
                [Company::Alone, Company::Complete].into_iter().flat_map(|company| link(&interfaces, company))
            {
                let diagnostics =
                    linked.diagnostics.iter().chain(interfaces.iter().flat_map(|one| &one.problems));
                human::diagnostics(
                    &mut Page::new(Look::default()),
                    Paths::RELATIVE,
                    diagnostics.map(|one| (one, None)),
                );
            }
        }
    });
}

/// Reads `text` as a query, answers it about a small program with proofs, and draws the answer or the mistake. If its
/// last line is a fact, that is refuted too.
pub fn query(text: &str) {
    const PROGRAM: &str = "import List\ntype T = A | B { f : Int }\na : T -> T\na t = case t of\n  A -> B { f = 1 }\n  _ -> b t\nb = a\n";
    static SESSION: Mutex<Option<Session>> = Mutex::new(None);
    threads::run(|| {
        let mut session = SESSION.lock().unwrap();
        let session = session.get_or_insert_with(|| {
            let mut files = Overlay::on_disk();
            files.set(Path::new("Main.elm"), Some(PROGRAM.to_owned()));
            Session::open(files, Path::new("Main.elm"), &Options::incremental()).unwrap()
        });
        let ask = |text: &str, fact: Option<&str>| {
            let mut script = query::parse(&Source::new("query", text))?;
            if let Some(fact) = fact {
                script.extend(query::parse_fact(&Source::new("fact", fact))?);
            }
            for (name, value) in [("name", "a"), ("from", "a"), ("to", "b"), ("type", "T"), ("field", "f")] {
                _ = script.set(name, value);
            }
            query::completions(text, &script, &[session.language]);
            let demand = if fact.is_some() { Demand::Verdict } else { Demand::Proofs };
            query::answer(&query::check(&script, session.language)?, &|rows| session.fill(rows), demand, 500)
        };
        let refuted = text.rsplit_once('\n').map(|(rules, fact)| ask(rules, Some(fact)));
        let mut page = Page::new(Look::default());
        for outcome in [ask(text, None)].into_iter().chain(refuted) {
            match outcome {
                Ok(answer) => answer::human::answer(&mut page, Paths::RELATIVE, &answer, None),
                Err(mistake) => human::diagnostics(&mut page, Paths::RELATIVE, [(&*mistake, None)]),
            }
        }
    });
}
