//! Says what is wrong from the culprit's point of view: the place, what is there, and what is needed.

use super::comparison::{Comparison, Direction};
use super::hints::{self, Mismatch};
use super::outline::{Outline, Place, Role, call};
use crate::base::diagnostic::{Diagnostic, Label};
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::base::wording::{counted, listed};
use crate::engine::term::{Term, TermId};
use crate::engine::types::{Aliases, Node, TypeId};
use crate::engine::{Contribution, Failure};
use crate::lang::elm::checker::Elm;
use crate::lang::elm::print::{SHORT_TYPE, Step};
use crate::lang::host::{self, Host};

/// A term whose type is not the one needed.
struct View {
    term: TermId,
    /// Where to point, which for a call may be only its function.
    shown: TermId,
    needed: TypeId,
    has: TypeId,
    /// What to say instead of comparing the two, when the form of a call is at fault.
    complaint: Option<String>,
}

impl View {
    fn new(term: TermId, needed: TypeId, has: TypeId) -> View {
        View { term, shown: term, needed, has, complaint: None }
    }
}

impl Elm {
    pub(super) fn word(
        &self,
        error: &mut Diagnostic,
        failure: &Failure,
        culprit: &Contribution,
        outline: &Outline<'_>,
    ) {
        // The whole definition knows the types better than the conflict alone, if it has not lost part of the conflict.
        let is_whole = |failing: &[_]| failure.conflict.iter().all(|part| !failing.contains(&part.site));
        let without = culprit.without.as_ref().filter(|without| is_whole(&without.still_failing));
        let mut comparison = Comparison::new(
            without.map_or(&culprit.sides, |without| &without.sides),
            &self.engine.program.aliases,
        );
        let (term, role) = (culprit.site.term, outline.role(culprit.site.term));
        let (expected, inferred) = (comparison.expected, comparison.inferred);
        let view = match (outline.body.terms[term], outline.place(term)) {
            (_, Place::Callee(whole)) => view_of_call(whole, outline, &mut comparison),
            (Term::Label(label), _) => match view_of_field(term, label, &mut comparison) {
                Some(view) => view,
                None => return self.missing_field(error, outline, term, &mut comparison),
            },
            _ => View::new(term, expected, inferred),
        };

        if has_too_many_arguments(failure, outline, &self.engine.program.aliases) {
            error.title = Some("TOO MANY ARGS");
        }
        if self.compare_types(error, &view, failure, outline, &mut comparison).is_none() {
            return;
        }
        if role == Role::Lambda
            && comparison.signature(inferred, usize::MAX).0.len()
                > comparison.signature(expected, usize::MAX).0.len()
            && failure.conflict.len() == 2
            && outline.role(failure.conflict[0].site.term) == Role::Annotation
        {
            error.title = Some("BAD TYPE ANNOTATION");
        }
        // A call is drawn whole, but its function must still be seen to be part of the conflict.
        let location = self.locate(culprit.site);
        if !error.location.span.covers(location.span) {
            error.labels.insert(0, Label { location, message: host::describe(self, culprit) });
        }
        error.labels.retain(|label| label.location != error.location);
    }

    /// Gives `error` the place, the message and the notes of `view`. `None` if its types are too large to print.
    fn compare_types(
        &self,
        error: &mut Diagnostic,
        view: &View,
        failure: &Failure,
        outline: &Outline<'_>,
        comparison: &mut Comparison<'_>,
    ) -> Option<()> {
        let (next, rest) = comparison.signature(view.has, 1);
        let is_open = matches!(comparison.top(rest).1, Node::Variable(_));
        let lacks_argument = !next.is_empty() && !is_open && comparison.could_fit([(view.needed, rest)]);
        let difference = comparison.between(view.needed, view.has, Direction::Forwards);
        let (path, mut roots) = match &difference {
            Some(found) => (&found.path[..], [view.has, view.needed, found.inferred, found.expected]),
            None => (&[][..], [view.has, view.needed, view.has, view.needed]),
        };
        let types = comparison.export(&mut roots)?;
        error.location = self.locate(outline.site(view.shown));
        if let Some(complaint) = &view.complaint {
            error.message = complaint.clone();
            return Some(());
        }

        let mut printer = self.printer(self.unit_of(outline.def), &types);
        let [has, needed] = [roots[0], roots[1]].map(|root| printer.sketch(root, path));
        error.message = sentence(outline, view.term, &has, &needed);
        error.caption = Some(format!("this {} {has}", if view.shown == view.term { "is" } else { "gives" }));
        if lacks_argument {
            error.notes.push("it would fit if it were given one more argument".to_owned());
        }
        let [has, needed] = [roots[2], roots[3]].map(|root| printer.print(root));
        if let Some(Step::Field(label)) = path.iter().rfind(|step| matches!(step, Step::Field(_))) {
            error.notes.push(format!("they differ in the field `{label}`: {has} against {needed}"));
        }
        if let Some(difference) = difference {
            error.notes.extend(hints::about(
                &Mismatch { difference, has, needed },
                failure,
                outline,
                comparison,
            ));
        }
        Some(())
    }

    fn missing_field(
        &self,
        error: &mut Diagnostic,
        outline: &Outline<'_>,
        label: TermId,
        comparison: &mut Comparison<'_>,
    ) {
        let name = outline.text(label);
        let fields = comparison.fields(comparison.expected);
        let mut roots = [comparison.expected];
        let Some(types) = comparison.export(&mut roots) else { return };
        let record = self.printer(self.unit_of(outline.def), &types).print(roots[0]);
        error.location = self.locate(outline.site(label));
        let is_shown = record.len() <= SHORT_TYPE;
        error.message = match &fields {
            Some(_) if is_shown => format!("{record} has no field `{name}`"),
            Some(_) => format!("this record has no field `{name}`"),
            None => format!("{record} is not a record, so it has no field `{name}`"),
        };
        let labels = fields.iter().flat_map(|(fields, _)| fields).map(|field| field.label.as_str());
        if let Some(meant) = spelling::nearest(&name, labels) {
            error.suggest(meant);
        } else if let Some((fields, _)) = fields.filter(|_| !(is_shown && record.starts_with('{'))) {
            let names = fields.iter().map(|field| format!("`{}`", field.label));
            error.notes.push(format!("its fields are {}", listed(names, 8)));
        }
    }
}

/// Whether some function in the conflict is given more arguments than its type has parameters.
fn has_too_many_arguments(failure: &Failure, outline: &Outline<'_>, aliases: &Aliases) -> bool {
    failure.conflict.iter().filter(|part| part.site.def == outline.def).any(|part| {
        let mut callee = part.site.term;
        if let (Term::Label(_), Some(access)) = (outline.body.terms[callee], outline.access_of(callee)) {
            callee = access;
        }
        let Place::Callee(whole) = outline.place(callee) else { return false };
        let Term::Apply { arguments, .. } = outline.body.terms[whole] else { return false };
        let difference = Comparison::new(&part.sides, aliases).difference(Direction::Forwards);
        difference.is_some_and(|found| {
            let path = &found.path[usize::from(callee != part.site.term).min(found.path.len())..];
            path.len() < arguments.len as usize && path.iter().all(|&step| step == Step::Part(1))
        })
    })
}

/// The two types of the field that `term` names, if both records have it and that is where they differ.
fn view_of_field(term: TermId, label: Symbol, comparison: &mut Comparison<'_>) -> Option<View> {
    let difference = comparison.difference(Direction::Forwards)?;
    if difference.path.first() != Some(&Step::Field(label)) {
        return None;
    }
    let [needed, has] = [comparison.inferred, comparison.expected].map(|record| {
        let (fields, _) = comparison.fields(record).unwrap_or_default();
        fields.iter().find(|field| field.label == label).map_or(record, |field| field.ty)
    });
    Some(View::new(term, needed, has))
}

/// Finds what is wrong with `whole`, a call whose function does not have the type that the call expects of it.
fn view_of_call(whole: TermId, outline: &Outline<'_>, comparison: &mut Comparison<'_>) -> View {
    let (expected, inferred) = (comparison.expected, comparison.inferred);
    let Some((callee, terms)) = call(outline.body, whole) else {
        return View::new(whole, expected, inferred);
    };
    let (name, count) = (outline.text(callee), terms.len());
    let (given, wanted) = comparison.signature(expected, count);
    let (taken, result) = comparison.signature(inferred, count);
    let complain =
        |term, complaint| View { complaint: Some(complaint), ..View::new(term, expected, inferred) };
    if given.len() < count {
        return View::new(callee, expected, inferred);
    }
    if taken.len() < count && !matches!(comparison.top(result).1, Node::Variable(_)) {
        if taken.is_empty() {
            let given = counted(count, "argument");
            return complain(callee, format!("`{name}` is not a function, but is given {given}"));
        }
        let takes = counted(taken.len(), "argument");
        return complain(terms[taken.len()], format!("`{name}` takes {takes}, but is given {count}"));
    }
    let is_prefix = matches!(outline.body.terms[whole], Term::Apply { .. });
    if let Some((first, second)) = swapped(comparison, count).filter(|_| is_prefix) {
        let (one, other) = (ordinal(first), ordinal(second));
        return complain(
            terms[first],
            format!("the {one} and {other} arguments of `{name}` are the wrong way round"),
        );
    }
    if let Some((skipped, all)) = left_out(comparison, count).filter(|_| is_prefix) {
        let which = ordinal(skipped);
        return complain(
            whole,
            format!("this call of `{name}` lacks its {which} argument, of the {all} that it takes"),
        );
    }
    if taken.len() == count && !comparison.could_fit([(wanted, result)]) {
        // With its arguments wrong as well, it is probably the wrong function.
        let fit = comparison.could_fit(given.iter().copied().zip(taken.iter().copied()));
        if !fit {
            return View { shown: callee, ..View::new(whole, wanted, result) };
        }
    }
    match given.iter().zip(&taken).position(|(&given, &taken)| !comparison.assume(given, taken)) {
        Some(index) => View::new(terms[index], taken[index], given[index]),
        None if taken.len() < count => View::new(callee, expected, inferred),
        None => View::new(whole, wanted, result),
    }
}

/// Only so many of a call's arguments are tried in other places.
const REARRANGED: usize = 8;

/// Two of the `count` arguments that make the call fit if they change places.
fn swapped(comparison: &mut Comparison<'_>, count: usize) -> Option<(usize, usize)> {
    let (given, wanted) = comparison.signature(comparison.expected, count);
    let (taken, result) = comparison.signature(comparison.inferred, count);
    let mut swaps =
        (0..count.min(REARRANGED)).flat_map(|second| (0..second).map(move |first| (first, second)));
    swaps.find(|&(first, second)| {
        let mut order = given.clone();
        order.swap(first, second);
        taken.len() == count
            && comparison.could_fit(order.into_iter().zip(taken.iter().copied()).chain([(wanted, result)]))
    })
}

/// The place at which one more argument makes a call with `count` fit, and how many the function takes.
fn left_out(comparison: &mut Comparison<'_>, count: usize) -> Option<(usize, usize)> {
    let (supplied, needed) = comparison.signature(comparison.expected, usize::MAX);
    let (all, last) = comparison.signature(comparison.inferred, usize::MAX);
    let places = (0..=count.min(REARRANGED)).rev().filter(|_| all.len() == supplied.len() + 1);
    let mut fitting = places.filter(|&skipped| {
        let others = all.iter().enumerate().filter(|&(index, _)| index != skipped).map(|(_, &ty)| ty);
        comparison.could_fit(supplied.iter().copied().zip(others).chain([(needed, last)]))
    });
    Some((fitting.next()?, all.len()))
}

fn sentence(outline: &Outline<'_>, term: TermId, has: &str, needed: &str) -> String {
    let this = match (outline.body.terms[term], call(outline.body, term)) {
        (Term::Annotated { .. }, _) => return format!("the annotation says {has}, but the body is {needed}"),
        _ if outline.is_pattern(term) => {
            return format!("this pattern matches {has}, but the value is {needed}");
        }
        (Term::Label(label), _) => format!("the field `{label}` is"),
        (Term::Lambda { .. }, _) => "this function is".to_owned(),
        (Term::Record(_), _) => "this record is".to_owned(),
        (Term::Tuple(_), _) => "this tuple is".to_owned(),
        (Term::List(_), _) => "this list is".to_owned(),
        (found, _) if found.is_atom() => format!("`{}` is", outline.text(term)),
        (_, Some((callee, _))) if matches!(outline.role(callee), Role::Callee | Role::Plumbing) => {
            format!("`{}` gives", outline.text(callee))
        }
        _ => "this is".to_owned(),
    };
    let context = match outline.place(term) {
        Place::Argument { call: whole, index } => {
            match (outline.body.terms[whole], call(outline.body, whole)) {
                (_, Some((callee, _))) if !outline.body.terms[callee].is_atom() => None,
                (Term::Infix { operator, .. }, _) => Some(format!(
                    "`{}` needs {needed} on its {}",
                    outline.text(operator),
                    ["left", "right"][index]
                )),
                (_, Some((callee, terms))) if terms.len() == 1 => {
                    Some(format!("`{}` takes {needed}", outline.text(callee)))
                }
                (_, found) => found.map(|(callee, _)| {
                    format!("`{}` takes {needed} as its {} argument", outline.text(callee), ordinal(index))
                }),
            }
        }
        Place::Condition => Some(format!("a condition must be {needed}")),
        Place::Branch => Some(format!("every branch here must be {needed}")),
        Place::Item => Some(format!("every item of this list must be {needed}")),
        Place::Field(label) => Some(format!("the field `{}` must be {needed}", outline.text(label))),
        Place::Accessed(label) => Some(format!("`.{}` needs {needed}", outline.text(label))),
        Place::Callee(_) => Some(format!("this call needs {needed}")),
        Place::Elsewhere => None,
    };
    context.map_or_else(
        || format!("{this} {has}, but {needed} is needed here"),
        |context| format!("{context}, but {this} {has}"),
    )
}

fn ordinal(index: usize) -> String {
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}
