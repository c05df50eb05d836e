//! Ways in for the targets in `fuzz/` to readers that the public interface does not reach. No promise covers them.

use std::path::Path;

use crate::base::threads;
use crate::lang::SEPARATE;
use crate::lang::separate::{Company, Interface};
use crate::report::human;
use crate::report::page::{Look, Page};
use crate::report::text::Paths;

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
