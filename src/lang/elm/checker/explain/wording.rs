//! Says what is wrong from the culprit's point of view: the place, what is there, and what is needed.

use super::comparison::{Comparison, Direction};
use super::hints::{self, Mismatch};
use super::outline::{Outline, Place, Role, call};
use crate::base::diagnostic::{Diagnostic, Fix, Label};
use crate::base::spelling;
use crate::engine::term::{Term, TermId};
use crate::engine::types::{Aliases, Node, TypeId};
use crate::engine::{Contribution, Failure};
use crate::lang::elm::checker::Elm;
use crate::lang::elm::print::Step;
use crate::lang::elm::problem::arguments;
use crate::lang::host::{self, Host};

/// A term whose type is not the one needed.
struct View {
    term: TermId,
    needed: TypeId,
    has: TypeId,
    /// What to say instead of comparing the two, when the form of a call is at fault.
    complaint: Option<String>,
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
            (Term::Label(label), _) => match comparison.between(expected, inferred, Direction::Forwards) {
                Some(found) if found.path.first() == Some(&Step::Field(label)) => {
                    let field = |comparison: &mut Comparison<'_>, record| {
                        comparison
                            .fields(record)
                            .and_then(|(fields, _)| fields.into_iter().find(|field| field.label == label))
                            .map_or(record, |field| field.ty)
                    };
                    View {
                        term,
                        needed: field(&mut comparison, inferred),
                        has: field(&mut comparison, expected),
                        complaint: None,
                    }
                }
                _ => return self.missing_field(error, outline, term, &mut comparison),
            },
            _ => View { term, needed: expected, has: inferred, complaint: None },
        };

        if has_too_many_arguments(failure, outline, &self.engine.program.aliases) {
            error.title = Some("TOO MANY ARGS");
        }
        let difference = comparison.between(view.needed, view.has, Direction::Forwards);
        let (path, inner) = difference.as_ref().map_or((&[][..], [view.needed, view.has]), |found| {
            (&found.path, [found.expected, found.inferred])
        });
        let mut roots = [view.has, view.needed, inner[1], inner[0]];
        let Some(types) = comparison.export(&mut roots) else { return };
        let mut printer = self.printer(self.unit_of(outline.def), &types);
        let [has, needed] = [roots[0], roots[1]].map(|root| printer.sketch(root, path));
        let [inner_has, inner_needed] = [roots[2], roots[3]].map(|root| printer.print(root));

        error.location = self.locate(outline.site(view.term));
        error.message = view.complaint.clone().unwrap_or_else(|| sentence(outline, view.term, &has, &needed));
        if view.complaint.is_none() {
            error.caption = Some(if role == Role::Annotation {
                format!("the body is {needed}")
            } else {
                format!("this is {has}")
            });
            if let Some(Step::Field(label)) = path.iter().rfind(|step| matches!(step, Step::Field(_))) {
                error
                    .notes
                    .push(format!("they differ in the field `{label}`: {inner_has} against {inner_needed}"));
            }
            let mismatch =
                difference.map(|difference| Mismatch { difference, has: inner_has, needed: inner_needed });
            error.notes.extend(
                mismatch
                    .into_iter()
                    .flat_map(|mismatch| hints::about(&mismatch, failure, outline, &mut comparison)),
            );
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
        if error.location != self.locate(culprit.site)
            && !error.location.span.covers(self.locate(culprit.site).span)
        {
            error.labels.insert(
                0,
                Label { location: self.locate(culprit.site), message: host::describe(self, culprit) },
            );
        }
        error.labels.retain(|label| label.location != error.location);
    }

    fn missing_field(
        &self,
        error: &mut Diagnostic,
        outline: &Outline<'_>,
        label: TermId,
        comparison: &mut Comparison<'_>,
    ) {
        let (name, fields) = (outline.text(label), comparison.fields(comparison.expected));
        let mut roots = [comparison.expected];
        let Some(types) = comparison.export(&mut roots) else { return };
        let record = self.printer(self.unit_of(outline.def), &types).print(roots[0]);
        error.location = self.locate(outline.site(label));
        error.message = match &fields {
            Some(_) => format!("{record} has no field `{name}`"),
            None => format!("{record} is not a record, so it has no field `{name}`"),
        };
        let labels = fields.iter().flat_map(|(fields, _)| fields).map(|field| field.label.as_str());
        if let Some(meant) = spelling::nearest(&name, labels) {
            error.notes.push(format!("did you mean `{meant}`?"));
            let (title, location) = (format!("Change to `{meant}`"), error.location.clone());
            error.fixes.push(Fix { title, location, text: meant.to_owned() });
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

/// Finds what is wrong with `whole`, a call whose function does not have the type that the call expects of it.
fn view_of_call(whole: TermId, outline: &Outline<'_>, comparison: &mut Comparison<'_>) -> View {
    let (expected, inferred) = (comparison.expected, comparison.inferred);
    let Some((callee, terms)) = call(outline.body, whole) else {
        return View { term: whole, needed: expected, has: inferred, complaint: None };
    };
    let (name, count) = (outline.text(callee), terms.len());
    let ((given, wanted), (taken, result)) =
        (comparison.signature(expected, count), comparison.signature(inferred, count));
    let complain =
        |term, complaint| View { term, needed: expected, has: inferred, complaint: Some(complaint) };
    let is_variable = |comparison: &mut Comparison<'_>, ty| matches!(comparison.top(ty).1, Node::Variable(_));
    if given.len() < count {
        return View { term: callee, needed: expected, has: inferred, complaint: None };
    }
    if taken.len() < count && !is_variable(comparison, result) {
        return match taken.len() {
            0 => complain(callee, format!("`{name}` is not a function, but is given {}", arguments(count))),
            takes => {
                complain(terms[takes], format!("`{name}` takes {}, but is given {count}", arguments(takes)))
            }
        };
    }
    let pairs = |order: &[TypeId]| {
        order.iter().copied().zip(taken.clone()).chain([(wanted, result)]).collect::<Vec<_>>()
    };
    let swaps = (0..count.min(8)).flat_map(|second| (0..second).map(move |first| (first, second)));
    for (first, second) in
        swaps.filter(|_| taken.len() == count && matches!(outline.body.terms[whole], Term::Apply { .. }))
    {
        let mut order = given.clone();
        order.swap(first, second);
        if comparison.could_fit(pairs(&order)) {
            let (one, other) = (ordinal(first), ordinal(second));
            return complain(
                terms[first],
                format!("the {one} and {other} arguments of `{name}` are the wrong way round"),
            );
        }
    }
    let (all, last) = comparison.signature(inferred, usize::MAX);
    let (passed_on, needed) = comparison.signature(wanted, usize::MAX);
    if all.len() == count + passed_on.len() + 1 {
        let supplied: Vec<TypeId> = given.iter().chain(&passed_on).copied().collect();
        for skipped in (0..all.len().min(8)).rev() {
            let others = all.iter().enumerate().filter(|&(index, _)| index != skipped).map(|(_, &ty)| ty);
            if comparison.could_fit(supplied.iter().copied().zip(others).chain([(needed, last)])) {
                return complain(
                    whole,
                    format!(
                        "this call of `{name}` lacks its {} argument, of the {} that it takes",
                        ordinal(skipped),
                        all.len()
                    ),
                );
            }
        }
    }
    // Arguments are judged before the result, as a reader would judge them.
    let result_fits = taken.len() < count || comparison.could_fit([(wanted, result)]);
    match given.iter().zip(&taken).position(|(&given, &taken)| !comparison.assume(given, taken)) {
        Some(index) if result_fits => {
            View { term: terms[index], needed: taken[index], has: given[index], complaint: None }
        }
        Some(_) => View { term: callee, needed: expected, has: inferred, complaint: None },
        None if taken.len() < count => {
            View { term: callee, needed: expected, has: inferred, complaint: None }
        }
        None => View { term: whole, needed: wanted, has: result, complaint: None },
    }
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
        (_, Some((callee, _))) if outline.role(callee) == Role::Callee => {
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
