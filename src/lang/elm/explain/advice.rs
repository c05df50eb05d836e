//! What to do about a mismatch. The types pick what might help, and an edit is offered only once it has been tried.

use super::arguments;
use super::call::Notation;
use super::change::{Change, Wrapper};
use super::claim::{Claim, Sentence};
use super::comparison::{Comparison, Pair, Step};
use super::demand::Source;
use super::inquiry::{Cut, Draft, Inquiry};
use super::library::{self, CONVERSIONS, Form, Function, MEASURES, OPERATORS, SINGLETON, WITHOUT_COMMAND};
use super::notes::WIDTH;
use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::term::{Term, TermId};
use crate::lang::elm::known::{self, BOOL, CMD, FLOAT, INT, LIST, MAYBE, NODE, STRING, SUB};
use crate::rules::schema::Reason;
use crate::types::{Kind, TypeId};

/// Adds at most one piece of advice about `term`, which is where the conflict was cut.
pub fn add(inquiry: &mut Inquiry<'_>, cut: &mut Cut<'_>, term: TermId, source: &Source, draft: &mut Draft) {
    let outline = inquiry.outline;
    if arguments::spread(inquiry, term, draft)
        || other_operator(inquiry, cut, term, draft)
        || conversion(inquiry, cut, term, draft)
    {
        return;
    }
    let note = unwrapping(&outline, cut)
        .or_else(|| truth(cut, source))
        .or_else(|| more_arguments(&outline, cut, term, source))
        .or_else(|| other_way(&outline, cut, term));
    draft.notes.extend(note);
}

/// That `function` takes the type that is found to the one that is needed.
fn bridges(types: &mut Comparison<'_>, function: &Function) -> Claim {
    let Pair { needed, found } = types.whole;
    Claim::Fit(vec![Pair {
        needed: types.store.arrow(found, needed),
        found: function.instance(&mut types.store),
    }])
}

fn conversion(inquiry: &mut Inquiry<'_>, cut: &mut Cut<'_>, term: TermId, draft: &mut Draft) -> bool {
    let outline = inquiry.outline;
    let mut candidates: Vec<(&Function, Option<Wrapper>, String)> = Vec::new();
    let item = cut.types.part(cut.types.whole.needed, Step::Part(0));
    let takes_any = item.is_some_and(|item| cut.types.variable(item) == Some(Kind::ANY));
    let second = cut.types.part(cut.types.whole.needed, Step::Part(1));
    let wants_command = second.is_some_and(|second| cut.types.name(second) == Some(CMD));
    let ends = [cut.types.whole.found, cut.types.whole.needed].map(|ty| cut.types.name(ty));
    for function in
        CONVERSIONS.iter().chain([&SINGLETON, &WITHOUT_COMMAND]).filter(|function| function.may_join(ends))
    {
        // Anything can be put into a list or a task, so that alone is no reason to advise it.
        let is_idle = takes_any && matches!(function.signature[0], Form::A);
        if is_idle
            || (function.name == WITHOUT_COMMAND.name && !wants_command)
            || !bridges(&mut cut.types, function).holds(&mut cut.types)
        {
            continue;
        }
        let spelling = library::spelling(&outline, function.name);
        let (wrapper, note) = if function.name == SINGLETON.name {
            (
                Some(Wrapper::Brackets("[ ", " ]".to_owned())),
                "brackets make a list of one item: `[ item ]`".to_owned(),
            )
        } else if function.name == WITHOUT_COMMAND.name {
            let wrapper = spelling.map(|none| Wrapper::Brackets("( ", format!(", {none} )")));
            (wrapper, "with no command to give, pair it with `Cmd.none`".to_owned())
        } else {
            let name = spelling.as_deref().unwrap_or(library::unimported(function.name));
            let printed = cut.types.print(cut.types.whole, &outline);
            let others = if name.ends_with("round") { ", as do `floor` and `ceiling`" } else { "" };
            let note = match printed.width() <= WIDTH {
                true => format!("`{name}` turns {} into {}{others}", printed.found, printed.needed),
                false => format!("`{name}` turns it into the type that is needed"),
            };
            (spelling.map(Wrapper::Function), note)
        };
        candidates.push((function, wrapper, note));
    }
    let untried = candidates
        .first()
        .map(|(function, _, note)| Sentence::new(note, [bridges(&mut cut.types, function)]));
    for (function, wrapper, note) in candidates {
        let change =
            wrapper.map(|wrapper| Change::Wrap { term, inner: term, wrapper, ty: function.scheme() });
        if change.is_some_and(|change| inquiry.offer(change, note, draft)) {
            return true;
        }
    }
    // It fits here, although the definition would still have something else wrong with it.
    let is_advised = untried.is_some();
    draft.notes.extend(untried);
    is_advised
}

/// Another operator in place of the one that `term` is an operand of, or is the result of.
pub fn other_operator(inquiry: &mut Inquiry<'_>, cut: &mut Cut<'_>, term: TermId, draft: &mut Draft) -> bool {
    let outline = inquiry.outline;
    let calls = [outline.call_around(term), outline.call(term)].into_iter().flatten();
    for call in calls.filter(|call| call.notation == Notation::Infix) {
        // Among other operators, one of another precedence would be grouped otherwise than it was tried.
        let around = outline.call_around(call.whole).filter(|around| around.notation == Notation::Infix);
        let is_alone = around.is_none()
            && !call.arguments.iter().any(|&side| matches!(outline.body.terms[side], Term::Infix { .. }));
        for &(written, meant, note) in
            OPERATORS.iter().filter(|(written, ..)| outline.is_operator(call.callee, written))
        {
            let change = Change::Operator { term: call.callee, to: meant.name, ty: meant.scheme() };
            if is_alone && inquiry.offer(change, note, draft) {
                return true;
            }
            let Pair { needed, found } = cut.difference.parts();
            if written == "+"
                && call.whole != term
                && [needed, found].iter().any(|&ty| matches!(cut.types.name(ty), Some(STRING | LIST)))
            {
                draft.notes.push(Sentence::rule(note));
                return true;
            }
        }
    }
    false
}

/// The value that a Maybe or a Result holds, with the name of its type.
fn wrapped(types: &mut Comparison<'_>, ty: TypeId) -> Option<(TypeId, &'static str)> {
    match types.name(ty)? {
        MAYBE => Some((types.part(ty, Step::Part(0))?, "Maybe")),
        library::RESULT => Some((types.part(ty, Step::Part(1))?, "Result")),
        _ => None,
    }
}

fn unwrapping(outline: &Outline<'_>, cut: &mut Cut<'_>) -> Option<Sentence> {
    let whole = cut.types.whole;
    // `Nothing` holds no value of any type, so unwrapping it is no help.
    let (inner, name) = wrapped(&mut cut.types, whole.found)
        .filter(|&(inner, _)| cut.types.variable(inner) != Some(Kind::ANY))?;
    let claim =
        Some(Claim::Fit(vec![Pair { found: inner, ..whole }])).filter(|claim| claim.holds(&mut cut.types))?;
    let text = format!(
        "a {name} may hold no {}: take it apart with a `case`, or give `{name}.withDefault` a value for that",
        cut.types.brief(inner, WIDTH, outline)
    );
    Some(Sentence::new(text, [claim]))
}

fn truth(cut: &mut Cut<'_>, source: &Source) -> Option<Sentence> {
    let Pair { needed, found } = cut.types.whole;
    let is_number = cut.types.variable(found) == Some(Kind::NUMBER);
    let test = match cut.types.name(found) {
        _ if cut.types.name(needed) != Some(BOOL) => return None,
        Some(STRING) => "a test such as `not (String.isEmpty text)`",
        Some(LIST) => "a test such as `not (List.isEmpty items)`",
        Some(INT | FLOAT) => "a test such as `count /= 0`",
        Some(MAYBE) => "a `case` with `Just` and `Nothing`",
        _ if is_number => "a test such as `count /= 0`",
        _ => return None,
    };
    let note = format!("Elm has no truthiness, and only a Bool is true or false: write {test}");
    matches!(source, Source::Condition | Source::Callee(..)).then(|| Sentence::rule(note))
}

/// A function that stands where it would fit if it were given one more argument, or a value that stands for a function.
fn more_arguments(
    outline: &Outline<'_>,
    cut: &mut Cut<'_>,
    term: TermId,
    source: &Source,
) -> Option<Sentence> {
    let Pair { needed, found } = cut.types.whole;
    let (wanted, result) = cut.types.signature(needed, usize::MAX);
    if let Source::Annotation(name, _) = *source
        && !wanted.is_empty()
        && cut.types.could_fit([(result, found)])
    {
        let more = counted(wanted.len(), "more parameter");
        let text = format!("the annotation gives {} {more} than its definition names", outline.quoted(name));
        return Some(Sentence::new(text, [Claim::Fit(vec![Pair { needed: result, found }])]));
    }
    if let Term::Lambda { parameters, .. } = outline.body.terms[term] {
        let text = format!(
            "it has {}, and is given {}",
            counted(parameters.len as usize, "parameter"),
            counted(wanted.len(), "argument")
        );
        let claim = Claim::Takes(needed, wanted.len());
        return (wanted.len() < parameters.len as usize && claim.holds(&mut cut.types))
            .then(|| Sentence::new(text, [claim]));
    }
    let missing = arguments::missing_argument(&mut cut.types, 0)?;
    let ty = missing.type_text(&cut.types, outline).map_or(String::new(), |ty| format!(", of type {ty}"));
    Some(Sentence::new(format!("it would fit if it were given one more argument{ty}"), [missing.claim()]))
}

/// Advice that is no one edit: a number in a text, or messages of another type.
fn other_way(outline: &Outline<'_>, cut: &mut Cut<'_>, term: TermId) -> Option<Sentence> {
    let whole = cut.types.whole;
    let parts = cut.difference.parts();
    let is_number = cut.types.variable(whole.needed) == Some(Kind::NUMBER);
    let read = |name| {
        Some(Sentence::rule(format!(
            "`String.{name}` reads a number from a text; it gives a Maybe, since that can fail"
        )))
    };
    let module = match (cut.types.name(whole.found)?, cut.types.name(whole.needed)) {
        (STRING, _) if matches!(outline.body.terms[term], Term::Primitive(_)) => return None,
        (STRING, Some(INT)) => return read("toInt"),
        (STRING, Some(FLOAT)) => return read("toFloat"),
        (STRING, None) if is_number => return read("toInt"),
        (CMD, Some(CMD)) => "Cmd",
        (SUB, Some(SUB)) => "Sub",
        (NODE, Some(NODE)) => "Html",
        _ => return None,
    };
    let is_named = [parts.found, parts.needed].iter().all(|&ty| cut.types.name(ty).is_some());
    (is_named && cut.difference.path == [Step::Part(0)]).then(|| {
        cut.opposing(parts, outline, |printed| {
            format!("`{module}.map` would do, with a function from {} to {}", printed.found, printed.needed)
        })
    })
}

/// For the field `name` of something that is no record, in `around`.
pub fn for_field(
    inquiry: &mut Inquiry<'_>,
    cut: &mut Cut<'_>,
    around: TermId,
    name: Symbol,
    draft: &mut Draft,
) {
    let outline = inquiry.outline;
    let ty = cut.types.whole.needed;
    if let Some((inner, wrapper)) = wrapped(&mut cut.types, ty)
        && Claim::HasField(inner, name).holds(&mut cut.types)
    {
        let text = format!(
            "the record is inside the {wrapper}: take that apart with a `case`, or use `{wrapper}.map`"
        );
        return draft.notes.push(Sentence::new(text, [Claim::HasField(inner, name)]));
    }
    let (parameters, result) = cut.types.signature(ty, usize::MAX);
    if !parameters.is_empty() && Claim::HasField(result, name).holds(&mut cut.types) {
        let text =
            format!("it gives such a record once it has {}", counted(parameters.len(), "more argument"));
        return draft.notes.push(Sentence::new(text, [Claim::HasField(result, name)]));
    }
    let Term::Access { record, .. } = outline.body.terms[around] else { return };
    let Some(type_name) = cut.types.name(ty) else { return };
    let home =
        if type_name == known::TUPLE { "elm/core:Tuple" } else { known::split(Symbol::new(type_name)).0 };
    let full_name = format!("{home}.{name}");
    let Some(spelling) = library::spelling(&outline, &full_name) else { return };
    let note = format!(
        "Elm has functions and no methods: `{spelling}` comes first, and takes {} as an argument",
        outline.subject(record).value()
    );
    let is_called = matches!(outline.reason(around), Some(Reason::Function { .. }));
    let change =
        MEASURES.iter().find(|measure| measure.name == full_name && !is_called).map(|measure| Change::Wrap {
            term: around,
            inner: record,
            wrapper: Wrapper::Function(spelling),
            ty: measure.scheme(),
        });
    if !change.is_some_and(|change| inquiry.offer(change, &note, draft)) {
        draft.notes.push(Sentence::rule(note));
    }
}
