//! The errors that the rules derive, and what each failure rests on.

use super::Export;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::pipeline::errors::Derived;
use crate::pipeline::front_end::Wording;
use crate::rules::schema::Fault;

pub const ERRORS: Topic = Topic {
    title: "Errors",
    needs_journal: false,
    relations: relations! {
        /// One diagnostic of `check`. Its `rule` is `conflict`, `undefined`, `ambiguous`, `too-large` or `flaw`. For a
        /// conflict, `constraint` failed and `culprit` is blamed, if the language chooses one.
        error(code, file, line, column, rule, constraint, culprit, message, place);
        /// The failure of `constraint` rests on `support`.
        supports(support, constraint, place);
        /// These supports are a minimal set that cannot all hold.
        conflict(constraint, part, place);
    },
};

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let checked = export.checked;
    let failures = export.own.iter().flat_map(|&def| checked.engine.failures(def));
    match rows.relation() {
        "error" => errors(export, rows),
        "supports" => {
            for failure in failures {
                for &support in failure.supports.iter().chain([&failure.site]) {
                    row!(rows, [export.id(support), export.id(failure.site)], checked.locate(support));
                }
            }
        }
        "conflict" => {
            for failure in failures {
                for part in &failure.conflict {
                    row!(rows, [export.id(failure.site), export.id(part.site)], checked.locate(part.site));
                }
            }
        }
        _ => {}
    }
}

fn errors<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let (of_units, of_project) = export.driver.results.told();
    let located =
        |error: &Derived| error.diagnostic().clone().map_places(|place| export.checked.context.locate(place));
    let of_units = of_units.map(|error| (error.fault(), error.culprit(), located(error)));
    let of_project = of_project.iter().map(|error| (error.fault(), None, error.diagnostic().clone()));
    for (fault, culprit, diagnostic) in of_units.chain(of_project) {
        let (rule, constraint) = match fault {
            Fault::Conflict(site) => ("conflict", Some(site)),
            Fault::Undefined(_) => ("undefined", None),
            Fault::Ambiguous(_) => ("ambiguous", None),
            Fault::Flaw(_) => ("flaw", None),
            Fault::TooLarge(_) => ("too-large", None),
        };
        let [constraint, culprit] =
            [constraint, culprit].map(|site| or_empty(site.map(|site| export.id(site))));
        row!(
            rows,
            [diagnostic.code.name, rule, constraint, culprit, diagnostic.message],
            diagnostic.location
        );
    }
}
