//! Pipelines and compositions, in which the mistake is the first step that does not fit.
//!
//! A decoder such as `succeed User |> required "id" int |> required "name" string` carries a function from step to
//! step, and each step gives it one argument. So the types say which field a step was to fill, whatever the library.

use super::call::Call;
use super::claim::{Claim, Sentence};
use super::comparison::{Comparison, Pair, Step};
use super::inquiry::{Cut, Draft, Inquiry};
use super::notes::{self, WIDTH};
use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::base::wording::{counted, listed, ordinal};
use crate::engine::Gap;
use crate::engine::term::TermId;
use crate::lang::elm::syntax::ast::{DeclarationKind, TypeKind};
use crate::types::TypeId;

/// No more steps than this are looked through. Each costs a pass over the definition.
const LONGEST: usize = 200;

/// The function that a pipeline fills.
struct Filled {
    name: String,
    arity: usize,
    /// The fields, if it is the constructor of a record.
    labels: Vec<Symbol>,
}

/// A step that gives the wrong argument to the function that is carried to it, or too few or too many steps.
pub fn of_filling<'a>(inquiry: &mut Inquiry<'a>, culprit: TermId) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let mut pipelines =
        outline.outwards(culprit).filter_map(|term| Some((term, outline.call(term)?.carried()?)));
    let (inner, _) = pipelines.next()?;
    let (head, steps) = pipeline(&outline, inner);
    let function = *outline.call(head)?.arguments.first()?;
    let part = inquiry.failure.conflict.iter().find(|part| part.site == outline.site(function))?;
    let arity = {
        let mut types = Comparison::new(&part.sides, outline.checked.context.aliases);
        types.arity(types.whole.found)
    };
    if arity == 0 {
        return None;
    }
    let filled = Filled { name: outline.subject(function).noun, arity, labels: labels(&outline, function) };
    // The conflict runs from the function through some steps, and ends in the one that does not fit.
    match steps.iter().take(LONGEST).find(|step| !inquiry.probe.open(&[Gap::Around(step.whole)])) {
        Some(step) => of_step(inquiry, step, &filled),
        None => of_end(inquiry, steps.last()?, &filled),
    }
}

/// The start of the pipeline of which `member` is a step, and all its steps in order.
fn pipeline(outline: &Outline<'_>, member: TermId) -> (TermId, Vec<Call>) {
    let next =
        |&term: &TermId| Some(outline.call_around(term).filter(|call| call.carried() == Some(term))?.whole);
    let mut head = std::iter::successors(Some(member), next).last().unwrap_or(member);
    let mut steps = Vec::new();
    while let Some(call) = outline.call(head)
        && let Some(carried) = call.carried()
    {
        head = carried;
        steps.push(call);
    }
    steps.reverse();
    (head, steps)
}

/// The fields of the record whose constructor `function` is, in the order of its parameters.
pub fn labels(outline: &Outline<'_>, function: TermId) -> Vec<Symbol> {
    let world = outline.checked.context;
    let Some(target) = outline.checked.program().used_at(outline.site(function)) else { return Vec::new() };
    let declaration = &world.unit(world.owner(target.def)).declaration;
    let DeclarationKind::Alias { body: Some(body), .. } = declaration.kind else { return Vec::new() };
    let TypeKind::Record { fields, .. } = declaration[body].kind else { return Vec::new() };
    declaration[fields].iter().map(|name| name.symbol).collect()
}

impl Filled {
    fn slot(&self, index: usize) -> String {
        match self.labels.get(index) {
            Some(label) => format!("the field `{label}`"),
            None => format!("the {} argument", ordinal(index)),
        }
    }

    /// That `function`, which is what is left to fill, has the slot at `index` as its next parameter.
    fn claims(&self, cut: &mut Cut<'_>, function: TypeId, index: usize) -> Option<Claim> {
        let (parameters, result) = cut.types.signature(function, usize::MAX);
        let field = cut.types.record(result)?.field(*self.labels.get(index)?)?;
        Some(Claim::Fit(vec![Pair { needed: field, found: *parameters.first()? }]))
    }
}

/// The place on the way to the difference at which the carried function stands.
fn carried_function(cut: &mut Cut<'_>) -> Option<(usize, Pair)> {
    let depth = cut.difference.path.iter().take_while(|step| matches!(step, Step::Part(_))).count();
    (depth > 0).then(|| (depth, cut.difference.trail[depth]))
}

fn of_step<'a>(inquiry: &mut Inquiry<'a>, step: &Call, filled: &Filled) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let mut cut = inquiry.cut(Gap::Around(step.carried()?))?;
    let (depth, functions) = carried_function(&mut cut)?;
    let left = cut.types.arity(functions.found);
    let index = filled.arity.checked_sub(left)?;
    let place = outline.caret(if step.step == step.whole { step.arguments[1] } else { step.step });
    if left == 0 && cut.types.arity(functions.needed) > 0 {
        let noun = if filled.labels.is_empty() { "argument" } else { "field" };
        let text = format!(
            "this step is one too many: {} has {}, and none is left to fill",
            filled.name,
            counted(filled.arity, noun)
        );
        return Some((cut, Draft::new(place, Sentence::new(text, [Claim::Takes(functions.found, 0)]))));
    }
    if cut.difference.path.get(depth) != Some(&Step::Parameter) {
        return None;
    }
    // A parameter turns things round: what the carried function is found to take is what the step needs to give.
    cut.difference.path.drain(..=depth);
    cut.difference.trail.drain(..=depth);
    for pair in &mut cut.difference.trail {
        std::mem::swap(&mut pair.needed, &mut pair.found);
    }
    std::mem::swap(&mut cut.difference.missing, &mut cut.difference.extra);
    let given = cut.difference.trail[0];
    let slot = filled.slot(index);
    let headline = cut.opposing(given, &outline, |printed| {
        format!(
            "this step gives {}, but it is to fill {slot} of {}, which is {}",
            printed.found, filled.name, printed.needed
        )
    });
    let headline = headline.claiming(filled.claims(&mut cut, functions.found, index));
    let mut draft = Draft { opposed: Some(given), ..Draft::new(place, headline) };
    let (parameters, _) = cut.types.signature(functions.found, 2);
    if let Some(&next) = parameters.get(1)
        && cut.types.could_fit([(next, given.found)])
        && cut.types.variable(next).is_none()
    {
        let text = format!(
            "it would fit {}, which comes next: is a step missing, or out of order?",
            filled.slot(index + 1)
        );
        draft.notes.push(Sentence::new(text, [Claim::Fit(vec![Pair { needed: next, ..given }])]));
    }
    notes::add(&outline, &mut cut, &mut draft);
    Some((cut, draft))
}

/// A pipeline that ends while its function still wants arguments.
fn of_end<'a>(inquiry: &mut Inquiry<'a>, last: &Call, filled: &Filled) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let mut cut = inquiry.cut(Gap::Around(last.whole))?;
    let (depth, functions) = carried_function(&mut cut)?;
    let left = cut.types.arity(functions.found);
    let first = filled.arity.checked_sub(left).filter(|_| left > 0 && depth == cut.difference.path.len())?;
    let whole = cut.types.whole;
    let headline = cut.opposing(whole, &outline, |printed| {
        format!("this pipeline ends too soon: it gives {}, but {} is needed", printed.found, printed.needed)
    });
    let place = outline.caret(if last.step == last.whole { last.arguments[1] } else { last.step });
    let mut draft = Draft { opposed: Some(whole), ..Draft::new(place, headline) };
    let slots = listed((first..filled.arity).map(|index| filled.slot(index)), 4);
    let next = cut.types.signature(functions.found, 1).0[0];
    let of_type = if left == 1 {
        format!(", which is {}", cut.types.brief(next, WIDTH, &outline))
    } else {
        String::new()
    };
    let text = format!("steps fill {} in order, and none is left for {slots}{of_type}", filled.name);
    draft.notes.push(Sentence::new(text, filled.claims(&mut cut, functions.found, first)));
    Some((cut, draft))
}

/// In `f >> g`, a `g` that cannot take what `f` gives.
pub fn of_composition<'a>(inquiry: &mut Inquiry<'a>, call: &Call) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let receiver =
        [("<<", 0), (">>", 1)].into_iter().find(|(spelling, _)| outline.is_operator(call.callee, spelling));
    let (spelling, side) = receiver?;
    let mut cut = inquiry.cut(Gap::Around(call.arguments[side]))?;
    let (&Step::Parameter, &taken) = cut.difference.path.first().zip(cut.difference.trail.get(1))? else {
        return None;
    };
    let mut step = call.arguments[side];
    while let Some(inner) = outline.call(step).filter(|inner| outline.is_operator(inner.callee, spelling)) {
        step = inner.arguments[1 - side];
    }
    let given = Pair { needed: taken.found, found: taken.needed };
    let name = outline.subject(step).noun;
    let headline = cut.opposing(given, &outline, |printed| {
        format!("{name} takes {}, but the step before it gives {}", printed.needed, printed.found)
    });
    let draft = Draft { opposed: Some(given), ..Draft::new(outline.caret(step), headline) };
    Some((cut, draft))
}

/// In `f >> g`, a side that is no function. It is the operator that is most likely wrong.
pub fn of_non_function(outline: &Outline<'_>, cut: &mut Cut<'_>, call: &Call, index: usize) -> Draft {
    let found = cut.types.whole.found;
    let printed = cut.types.brief(found, WIDTH, outline);
    let text =
        format!("{} joins two functions, but {} is {printed}", call.name(outline), call.argument(index));
    let mut draft = Draft::new(outline.place(call.callee), Sentence::new(text, [Claim::Takes(found, 0)]));
    draft.notes.push(Sentence::rule("a value is given to a function with `|>` or `<|`"));
    draft
}
