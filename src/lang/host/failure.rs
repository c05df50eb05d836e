//! A failed constraint as a diagnostic: the paper's head, and a label on each other part of the conflict.

use super::Host;
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::id::Run;
use crate::base::limits;
use crate::base::source::Location;
use crate::engine::term::{Shape, Term};
use crate::engine::types::{Clash, Kind, Node, Variable};
use crate::engine::{Contribution, DefId, Failure, Sides, Site};

pub fn diagnostic(host: &impl Host, failure: &Failure) -> Diagnostic {
    let Failure { site, clash, sides: Sides { ref types, expected, inferred }, .. } = *failure;
    // The inferred type's variables are named first, as in the paper.
    let mut printed = host.print(site.def, types, &[inferred, expected]).into_iter();
    let inferred = printed.next().unwrap_or_default();
    let expected = printed.next().unwrap_or_default();
    let has = statement(host, site, &inferred);
    let (code, message) = match clash {
        Clash::Mismatch => (codes::MISMATCH, format!("{has}, but {expected} is expected here")),
        Clash::Infinite => {
            (codes::INFINITE_TYPE, format!("{has}, but to fit here a type would have to contain itself"))
        }
        Clash::Escape => {
            let mut rigids = types.nodes().iter().filter_map(|node| match node {
                Node::Rigid { name, .. } => Some(format!("its variable `{name}`")),
                _ => None,
            });
            let variable = rigids.next().filter(|_| rigids.next().is_none());
            let atom = host.atom(site);
            let variable = variable.as_deref().unwrap_or("one of its variables");
            let tie = format!("`{atom}` ties {variable} to a type from outside what it annotates");
            (codes::TOO_GENERAL, format!("a local annotation is too general: {tie}"))
        }
        Clash::TooLarge => {
            (codes::LIMIT, format!("the type of `{}` is too large to work with", host.atom(site)))
        }
    };
    let mut diagnostic = within(host, site.def, Diagnostic::error(code, host.locate(site), message));
    (diagnostic.atom, diagnostic.expected, diagnostic.inferred) =
        (Some(host.atom(site)), Some(expected), Some(inferred));
    for part in failure.conflict.iter().rev().filter(|part| part.site != site) {
        diagnostic = diagnostic.with_label(host.locate(part.site), describe(host, part));
    }
    if !failure.is_minimal && !diagnostic.labels.is_empty() {
        diagnostic = diagnostic.with_note(
            "the search for the smallest conflict ran out of budget, so some places may be innocent",
        );
    }
    diagnostic
}

/// The error for a definition, whose name is at `location`, with a type past the limit.
pub fn too_large(host: &impl Host, def: DefId, location: Location) -> Diagnostic {
    let message =
        format!("the type of `{}` has more than {} distinct parts", location.text(), limits::TYPE_NODES);
    within(host, def, Diagnostic::error(codes::LIMIT, location, message))
}

/// What one constraint brings to a conflict.
pub fn describe(host: &impl Host, part: &Contribution) -> String {
    let Sides { ref types, expected, inferred } = part.sides;
    let printed = host.print(part.site.def, types, &[inferred, expected]);
    let has = statement(host, part.site, &printed[0]);
    let is_telling = |ty| !matches!(types.node(ty), Node::Variable(Variable { kind: Kind::ANY, .. }));
    if is_telling(inferred) || !is_telling(expected) {
        has
    } else {
        format!("`{}` is used as {} here", host.atom(part.site), printed[1])
    }
}

/// Says that the term at `site` has the type `printed`.
fn statement(host: &impl Host, site: Site, printed: &str) -> String {
    let term = host.engine().program.body(site.def).map(|body| body.terms[site.term]);
    match term {
        Some(Term::Annotated { .. }) => format!("the annotation says {printed}"),
        Some(Term::Label(label)) => format!("the field `{label}` needs a record like {printed}"),
        Some(Term::Lambda { .. } | Term::Shape(Shape::Lambda, _)) => {
            format!("these parameters make a function {printed}")
        }
        Some(Term::Tuple(Run { len: 1.., .. }) | Term::Shape(Shape::Tuple, _)) => {
            format!("this tuple is {printed}")
        }
        Some(Term::List(_) | Term::Shape(Shape::List, _)) => format!("this list is {printed}"),
        Some(Term::Record(_) | Term::Fields { .. }) => format!("this record is {printed}"),
        _ => format!("`{}` is {printed}", host.atom(site)),
    }
}

fn within(host: &impl Host, def: DefId, diagnostic: Diagnostic) -> Diagnostic {
    let name = host.name(def.into());
    Diagnostic { module: name.module, ..diagnostic.within(name.name) }
}
