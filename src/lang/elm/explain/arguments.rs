//! A function that does not suit its call: the wrong number of arguments, their order, or one of them.

use super::advice;
use super::call::{Call, Notation};
use super::change::Change;
use super::claim::{Claim, Sentence};
use super::comparison::{Comparison, Pair};
use super::inquiry::{Cut, Draft, Inquiry};
use super::mismatch;
use super::notes::{self, WIDTH};
use super::outline::Outline;
use crate::base::diagnostic::Label;
use crate::base::id::Run;
use crate::base::wording::{counted, ordinal};
use crate::engine::Gap;
use crate::engine::term::{Term, TermId};
use crate::rules::schema::Reason;
use crate::types::{Kind, TypeId};

/// Only so many of a call's arguments are tried in other places.
const REARRANGED: usize = 8;

/// The two sides of a callee's constraint, argument by argument.
struct Application {
    given: Vec<TypeId>,
    /// There are fewer of these than of `given` if the function's type runs out of parameters.
    taken: Vec<TypeId>,
    result: Pair,
}

pub fn of_call<'a>(inquiry: &mut Inquiry<'a>, call: &Call) -> Option<(Cut<'a>, Draft)> {
    let mut cut = inquiry.cut(Gap::Around(call.callee))?;
    // Finding the difference has unified the arguments before it, in the very order that is in question.
    let mut untouched = inquiry.types_at(cut.gap)?;
    let types = &mut untouched;
    let (given, needed) = types.signature(types.whole.needed, call.arguments.len());
    let (taken, found) = types.signature(types.whole.found, call.arguments.len());
    let application = Application { given, taken, result: Pair { needed, found } };

    if application.given.len() == call.arguments.len() && !inquiry.outline.is_pattern(call.whole) {
        let draft = too_many(inquiry, types, call, &application)
            .or_else(|| swapped(inquiry, types, call, &application))
            .or_else(|| left_out(inquiry, types, call))
            .or_else(|| both_sides(inquiry, types, call, &application));
        if let Some(mut draft) = draft {
            if draft.place == inquiry.outline.place(call.callee) {
                let is_advised = advice::other_operator(inquiry, &mut cut, call.callee, &mut draft);
                if call.notation == Notation::Infix && !is_advised {
                    draft.notes.extend(notes::variables(&inquiry.outline, &mut cut));
                }
            }
            return Some((Cut { types: untouched, ..cut }, draft));
        }
    }
    let pairs = application.given.iter().zip(&application.taken);
    let is_result_wrong = !types.fits(application.result);
    let unfit = pairs.zip(&call.arguments).filter(|&((&given, &taken), _)| !types.assume(given, taken));
    let mut candidates: Vec<TermId> = unfit.map(|(_, &argument)| argument).take(REARRANGED).collect();
    // With its result wrong as well, it is probably the wrong function.
    candidates.insert(if is_result_wrong { 0 } else { candidates.len() }, call.whole);
    candidates.push(call.callee);
    let outer = inquiry.outline.call_around(call.whole).filter(|outer| outer.callee == call.whole);
    candidates.into_iter().find_map(|term| match &outer {
        Some(outer) if term == call.whole => of_call(inquiry, outer),
        _ => mismatch::at(inquiry, term),
    })
}

/// An operator that suits neither of its sides is probably the wrong operator.
fn both_sides(
    inquiry: &Inquiry<'_>,
    types: &mut Comparison<'_>,
    call: &Call,
    application: &Application,
) -> Option<Draft> {
    let outline = inquiry.outline;
    let sides =
        application.taken.iter().zip(&application.given).map(|(&needed, &found)| Pair { needed, found });
    let unfit: Vec<Pair> = sides.filter(|&side| !types.fits(side)).collect();
    let (Notation::Infix, &[left, right]) = (call.notation, &unfit[..]) else { return None };
    let operator = types.brief(types.whole.found, WIDTH, &outline);
    let given = types.contrast(Pair { found: left.found, needed: right.found }, WIDTH + WIDTH / 2, &outline);
    let name = call.name(&outline);
    let text = format!(
        "{name} suits neither of its sides: the left is {} and the right is {}",
        given.found, given.needed
    );
    let mut draft =
        Draft::new(outline.place(call.callee), Sentence::new(text, [left, right].map(Claim::Differ)));
    draft.caption = Some(format!("this is {operator}"));
    Some(draft)
}

fn too_many(
    inquiry: &mut Inquiry<'_>,
    types: &mut Comparison<'_>,
    call: &Call,
    application: &Application,
) -> Option<Draft> {
    let outline = inquiry.outline;
    let takes = application.taken.len();
    let count = call.arguments.len();
    let claim = Claim::Takes(types.whole.found, takes);
    if takes == count || types.variable(application.result.found) == Some(Kind::ANY) {
        return None;
    }
    let name = call.name(&outline);
    let given = match (call.is_piped(count - 1), count) {
        (true, 1) => "a value is piped into it".to_owned(),
        (true, _) => format!("is given {count}, counting what is piped in"),
        _ if takes == 0 => format!("is given {}", counted(count, "argument")),
        _ => format!("is given {count}"),
    };
    let (place, text) = if takes == 0 {
        let fault = if types.rigid(types.whole.found).is_some() {
            "need not be a function"
        } else {
            "is not a function"
        };
        let subject = outline.subject(call.callee).is(&types.brief(types.whole.found, WIDTH, &outline));
        (outline.caret(call.callee), format!("{subject}, which {fault}, but {given}"))
    } else {
        // If the first arguments do not fit either, it is more likely the wrong function than one argument too many.
        let do_fit =
            types.could_fit(application.given.iter().copied().zip(application.taken.iter().copied()));
        let place =
            outline.caret(call.written().get(takes).copied().filter(|_| do_fit).unwrap_or(call.callee));
        (place, format!("{name} takes {}, but {given}", counted(takes, "argument")))
    };
    let mut draft = Draft::new(place, Sentence::new(text, [claim]));
    if call.notation != Notation::Infix {
        likely_slip(inquiry, types, call, application, &mut draft);
    }
    Some(draft)
}

/// Looks for the missing comma or parentheses, or the argument to spare, behind a call with too many.
fn likely_slip(
    inquiry: &mut Inquiry<'_>,
    types: &mut Comparison<'_>,
    call: &Call,
    application: &Application,
    draft: &mut Draft,
) {
    let outline = inquiry.outline;
    let takes = application.taken.len();
    let surplus = call.arguments.len() - takes;
    let written = call.written();
    if let Some(Reason::Item { list }) = outline.reason(call.whole)
        && call.notation == Notation::Prefix
    {
        let note = format!("is a comma missing before {}?", outline.quoted(written[takes]));
        if inquiry.offer(Change::Split { list, call: call.step, at: takes }, note, draft) {
            return;
        }
    }
    let starts = 0..written.len().saturating_sub(surplus).min(REARRANGED);
    for start in starts.filter(|&start| types.arity(application.given[start]) > 0) {
        let change = Change::Group { call: call.step, arguments: start..start + surplus + 1 };
        let note = format!(
            "parentheses would give {} to {} instead",
            if surplus == 1 { outline.quoted(written[start + 1]) } else { format!("the {surplus} after it") },
            outline.quoted(written[start]),
        );
        if inquiry.offer(change, note, draft) {
            return;
        }
    }
    let is_unit = |term: TermId| matches!(outline.body.terms[term], Term::Tuple(Run { len: 0, .. }));
    if let Some(&next) = written.first().filter(|&&next| takes == 0 && !is_unit(next)) {
        let note = format!("is a comma or an operator missing before {}?", outline.quoted(next));
        return draft.notes.push(Sentence::rule(note));
    }
    let mut fits_without = |&skipped: &usize| {
        let others =
            application.given.iter().enumerate().filter(|&(index, _)| index != skipped).map(|(_, &ty)| ty);
        let pairs = others.zip(application.taken.iter().copied());
        types.could_fit(pairs.chain([(application.result.needed, application.result.found)]))
    };
    let spare: Vec<usize> =
        (0..written.len().min(REARRANGED)).filter(|index| surplus == 1 && fits_without(index)).collect();
    if let [index] = spare[..] {
        let note = format!(
            "the call would fit without its {} argument, {}",
            ordinal(index),
            outline.quoted(written[index])
        );
        if inquiry.offer(Change::Drop { call: call.step, index }, note, draft) && takes > 0 {
            draft.place = outline.caret(written[index]);
        }
    }
}

/// Two arguments that make the call fit if they change places.
fn swapped(
    inquiry: &mut Inquiry<'_>,
    types: &mut Comparison<'_>,
    call: &Call,
    application: &Application,
) -> Option<Draft> {
    let outline = inquiry.outline;
    let count = call.arguments.len().min(REARRANGED);
    if application.taken.len() < call.arguments.len() || outline.is_plumbing(call.callee) {
        return None;
    }
    let fit_of = |(first, second): (usize, usize)| {
        let mut order = application.given.clone();
        order.swap(first, second);
        let pairs = application.taken.iter().zip(order).map(|(&needed, found)| Pair { needed, found });
        (first, second, Claim::Fit(pairs.chain([application.result]).collect()))
    };
    let swaps = (0..count).flat_map(|second| (0..second).map(move |first| (first, second)));
    let (first, second, claim) = swaps.map(fit_of).find(|(.., claim)| claim.holds(types))?;
    let name = call.name(&outline);
    let text = match call.notation {
        Notation::Infix => format!("the two sides of {name} would fit the other way round"),
        _ => format!(
            "the {} and {} arguments of {name} would fit the other way round",
            ordinal(first),
            ordinal(second)
        ),
    };
    let mut draft = Draft::new(outline.caret(call.arguments[first]), Sentence::new(text, [claim]));
    draft.labels.push(Label {
        location: outline.caret(call.arguments[second]),
        message: "this would fit in its place".to_owned(),
    });
    let change = Change::Swap(call.arguments[first], call.arguments[second]);
    if second < call.written().len() && inquiry.is_mended_by(&change) {
        draft.fixes.extend(change.fix(&outline));
    }
    Some(draft)
}

/// A call that fits if it is given one more argument.
fn left_out(inquiry: &mut Inquiry<'_>, types: &mut Comparison<'_>, call: &Call) -> Option<Draft> {
    let outline = inquiry.outline;
    let gap = (call.notation != Notation::Infix).then(|| missing_argument(types, call.written().len()))??;
    let name = call.name(&outline);
    let caption = format!("{name} is {}", types.brief(types.whole.found, 2 * WIDTH, &outline));
    let ty = gap.type_text(types, &outline);
    let which = ordinal(gap.index);
    let text = match (gap.is_certain, ty) {
        (true, Some(ty)) => format!("this call of {name} lacks its {which} argument, which is {ty}"),
        (true, None) => format!("this call of {name} lacks its {which} argument"),
        (false, ty) => {
            format!(
                "this call of {name} lacks an argument: {} would fit as its {which}",
                ty.as_deref().unwrap_or("one")
            )
        }
    };
    let mut draft = Draft::new(outline.caret(call.step), Sentence::new(text, [gap.claim()]));
    draft.caption = Some(caption);
    Some(draft)
}

/// A parameter of the function that is found, without which it is the function that is needed.
pub struct Missing {
    pub index: usize,
    ty: TypeId,
    /// Whether no other parameter would do as well.
    pub is_certain: bool,
    /// The function that is needed, and the one that is found without this parameter.
    rest: Pair,
}

impl Missing {
    pub fn claim(&self) -> Claim {
        Claim::Fit(vec![self.rest])
    }

    /// Its type as the other arguments make it, unless they leave that open.
    pub fn type_text(&self, types: &Comparison<'_>, outline: &Outline<'_>) -> Option<String> {
        // Claims are still to be checked on the types as they are.
        let mut types = types.clone();
        types.assume(self.rest.needed, self.rest.found);
        (types.variable(self.ty) != Some(Kind::ANY)).then(|| types.brief(self.ty, WIDTH, outline))
    }
}

/// It is among the first `written` arguments, or comes right after them.
pub fn missing_argument(types: &mut Comparison<'_>, written: usize) -> Option<Missing> {
    let (all, last) = types.signature(types.whole.found, usize::MAX);
    // A function that can give anything can be made to fit in too many ways.
    if types.variable(last) == Some(Kind::ANY) && types.variable(types.whole.needed).is_none() {
        let (supplied, _) = types.signature(types.whole.needed, usize::MAX);
        if all.len() != supplied.len() + 1 {
            return None;
        }
    }
    let mut fitting = Vec::new();
    for index in (0..all.len().min(written.min(REARRANGED) + 1)).rev() {
        let others = all.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, &ty)| ty);
        let found = types.store.function(others.collect::<Vec<_>>().into_iter(), last);
        let rest = Pair { needed: types.whole.needed, found };
        if types.fits(rest) {
            fitting.push((index, rest));
        }
    }
    let &(index, rest) = fitting.first()?;
    Some(Missing { index, ty: all[index], is_certain: fitting.len() == 1, rest })
}

/// `area(3, 4)`, whose one argument is a tuple of the arguments that were meant.
pub fn spread(inquiry: &mut Inquiry<'_>, argument: TermId, draft: &mut Draft) -> bool {
    let outline = inquiry.outline;
    let Term::Tuple(Run { len: 2.., .. }) = outline.body.terms[argument] else { return false };
    let call = outline.call_around(argument).filter(|call| call.written().contains(&argument));
    let note = "arguments are separated by spaces, with no commas and no parentheses around them all";
    call.is_some_and(|call| inquiry.offer(Change::Spread { call: call.step, tuple: argument }, note, draft))
}
