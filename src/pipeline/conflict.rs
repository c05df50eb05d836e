//! A failed constraint as a diagnostic: the paper's head, and a label on each other part of the conflict.

use super::{Checked, Place, Wording};
use crate::base::diagnostic::{Diagnostic, Head, codes};
use crate::base::id::Run;
use crate::base::limits;
use crate::base::wording::{brief, contrasted};
use crate::engine::term::{Shape, Term};
use crate::engine::{Contribution, DefId, Failure, Gap, Probe, Sides, Site, Target};
use crate::rules::schema::Reason;
use crate::types::{Aliases, Clash, Node};

/// The error at the constraint that failed, as in the paper.
pub fn diagnostic<F: Wording>(checked: Checked<'_, F>, failure: &Failure) -> Diagnostic<Place> {
    let mut diagnostic = head(checked, failure);
    let others = || failure.conflict.iter().rev().filter(|part| part.site != failure.site);
    let is_name = |part: &Contribution| matches!(term_at(checked, part.site), Some(Term::Local(_)));
    let mut probe =
        (failure.is_affordable() && others().any(is_name)).then(|| Probe::new(checked.engine, failure));
    for part in others() {
        let probe = probe.as_mut().filter(|_| is_name(part));
        let message = probe.and_then(|probe| describe_use(checked, probe, failure.site, part.site));
        diagnostic = diagnostic
            .with_label(checked.place(part.site), message.unwrap_or_else(|| describe(checked, part)));
    }
    diagnostic
}

/// The same without labels.
pub fn head<F: Wording>(checked: Checked<'_, F>, failure: &Failure) -> Diagnostic<Place> {
    let Failure { site, clash, sides: Sides { ref types, expected, inferred }, .. } = *failure;
    // The inferred type's variables are named first, as in the paper.
    let mut printed = checked.print(site.def, types, &[inferred, expected]).into_iter();
    let inferred = printed.next().unwrap_or_default();
    let expected = printed.next().unwrap_or_default();
    let [found, needed] = contrasted(&inferred, &expected);
    let has = statement(checked, site, &found);
    let (code, message) = match clash {
        Clash::Mismatch => (codes::MISMATCH, mismatch(checked, site, &found, &needed)),
        Clash::Infinite => {
            (codes::INFINITE_TYPE, format!("{has}, but to fit here a type would have to contain itself"))
        }
        Clash::Escape => {
            let mut rigids = types.nodes().iter().filter_map(|node| match node {
                Node::Rigid { name, .. } => Some(format!("its variable `{name}`")),
                _ => None,
            });
            let variable = rigids.next().filter(|_| rigids.next().is_none());
            let atom = checked.atom(site);
            let variable = variable.as_deref().unwrap_or("one of its variables");
            let tie = format!("`{atom}` ties {variable} to a type from outside what it annotates");
            (codes::TOO_GENERAL, format!("a local annotation is too general: {tie}"))
        }
        Clash::TooLarge => {
            (codes::LIMIT, format!("the type of `{}` is too large to work with", checked.atom(site)))
        }
    };
    let mut diagnostic = within(checked, site.def, Diagnostic::error(code, checked.place(site), message));
    diagnostic.atom = Some(checked.atom(site));
    diagnostic.head = Some(Head { location: checked.place(site), expected: needed, inferred: found });
    diagnostic.expected = Some(expected);
    diagnostic.inferred = Some(inferred);
    if clash == Clash::Mismatch {
        diagnostic = diagnostic.opposing_sides();
    }
    if !failure.is_minimal && failure.conflict.len() > 1 {
        diagnostic = diagnostic.with_note(
            "the search for the smallest conflict ran out of budget, so some places may be innocent",
        );
    }
    diagnostic
}

pub fn mismatch<F: Wording>(checked: Checked<'_, F>, site: Site, found: &str, needed: &str) -> String {
    format!("{}, but {needed} is expected here", statement(checked, site, found))
}

/// The error for a name with a type past the limit.
pub fn too_large<F: Wording>(checked: Checked<'_, F>, target: Target) -> Option<Diagnostic<Place>> {
    let message = format!(
        "the type of `{}` has more than {} distinct parts",
        checked.name(target).name,
        limits::TYPE_NODES
    );
    let place = F::name_place(checked.context, target)?;
    Some(within(checked, target.def, Diagnostic::error(codes::LIMIT, place, message)))
}

/// What one constraint brings to a conflict.
fn describe<F: Wording>(checked: Checked<'_, F>, part: &Contribution) -> String {
    let Sides { ref types, expected, inferred } = part.sides;
    let printed = |ty| brief(checked.print_one(part.site.def, types, ty));
    if !types.is_anything(inferred) || types.is_anything(expected) {
        statement(checked, part.site, &printed(inferred))
    } else {
        demand(checked, part.site, &printed(expected))
    }
}

/// The type that the local name at `site` has if all of the conflict holds but `failed`.
fn describe_use<F: Wording>(
    checked: Checked<'_, F>,
    probe: &mut Probe<'_>,
    failed: Site,
    site: Site,
) -> Option<String> {
    let is_cause = gives_type(probe, Gap::Within(failed), site, checked.context.aliases);
    probe.open(&[Gap::Within(failed)]);
    let sides = probe.sides(Gap::Within(site))?;
    let printed = brief(checked.print_one(site.def, &sides.types, sides.expected));
    Some(if is_cause { demand(checked, site, &printed) } else { statement(checked, site, &printed) })
}

/// Whether the use of a local name at `site` is why the name has its type, given a conflict that is open at `gap`.
///
/// In `(not x, head x)`, without `head`, the first `x` is: leave it out, and nothing says that `x` is a truth value.
pub fn gives_type(probe: &mut Probe<'_>, gap: Gap, site: Site, aliases: &Aliases) -> bool {
    let mut type_of_name = |gaps: &[Gap]| {
        probe.open(gaps);
        probe.sides(Gap::Within(site)).and_then(|sides| sides.into_inferred(aliases))
    };
    type_of_name(&[gap]) != type_of_name(&[gap, Gap::Within(site)])
}

/// Says that the place of the name at `site` makes its type `printed`.
pub fn demand<F: Wording>(checked: Checked<'_, F>, site: Site, printed: &str) -> String {
    let name = checked.atom(site);
    let reason = checked.engine.context(site).map(|context| context.reason);
    if let Some(Reason::Argument { call, .. }) = reason
        && let Some(Term::Apply { function, .. }) = term_at(checked, Site { term: call, ..site })
        && let function = (Site { term: function, ..site })
        && term_at(checked, function).is_some_and(Term::is_atom)
    {
        return format!("`{name}` is {printed}, since it is given to `{}`", checked.atom(function));
    }
    format!("`{name}` is used as {printed} here")
}

fn term_at<F: Wording>(checked: Checked<'_, F>, site: Site) -> Option<Term> {
    checked.body(site.def).map(|body| body.terms[site.term])
}

/// Says that the term at `site` has the type `printed`.
pub fn statement<F: Wording>(checked: Checked<'_, F>, site: Site, printed: &str) -> String {
    match term_at(checked, site) {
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
        _ => format!("`{}` is {printed}", checked.atom(site)),
    }
}

fn within<F: Wording>(
    checked: Checked<'_, F>,
    def: DefId,
    diagnostic: Diagnostic<Place>,
) -> Diagnostic<Place> {
    let name = checked.name(def.into());
    Diagnostic { module: name.module, ..diagnostic.within(name.name) }
}
