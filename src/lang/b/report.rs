//! Problems and faults as diagnostics. Only here do they get their places and their words.

use rustc_hash::FxHashSet;

use super::AMBIGUOUS_PRIORITY;
use super::check::{BProgram, Conflict, Fault, FaultKind, Subject, Unit};
use super::syntax::{Key, Line, Operation, Variable};
use super::types::{Failure, Label};
use crate::base::diagnostic::{self, Diagnostic, Severity, codes};
use crate::base::limits;
use crate::base::wording::{contrasted_within, headline};

/// How many approximations show that a type keeps growing.
const APPROXIMATIONS_SHOWN: usize = 4;

/// The longest piece of source, or type, that a message quotes.
const LONGEST_QUOTATION: usize = 40;

pub fn diagnostics(program: &BProgram) -> Vec<Diagnostic> {
    let shared: FxHashSet<_> = program.units.values().flat_map(|unit| &unit.syntax.shares).collect();
    let mut all = Vec::new();
    for &key in &program.order {
        let unit = &program.units[&key];
        let is_immediate = key.is_immediate();
        let start = all.len();
        all.extend(unit.duplicate_of.map(|first| duplicate(key, unit, &program.units[&first])));
        for problem in &unit.syntax.problems {
            let severity =
                if problem.code == AMBIGUOUS_PRIORITY { Severity::Warning } else { Severity::Error };
            let error = Diagnostic::error(problem.code, unit.text.at(problem.span), &problem.message);
            all.push(Diagnostic { severity, ..error });
        }
        // A unit may give a value to a permanent variable that the immediate commands only read.
        for (name, span) in
            unit.syntax.unassigned.iter().filter(|(name, _)| !(is_immediate && shared.contains(name)))
        {
            let message = format!("`{name}` is never given a value, and no function has that name");
            let hint =
                shared.contains(name).then(|| format!("to use the permanent `{name}`, write `SHARE {name}`"));
            let error = Diagnostic::error(codes::UNDEFINED, unit.text.at(*span), message);
            all.push(Diagnostic { notes: Vec::from_iter(hint), ..error });
        }
        all.extend(program.reported_faults(key).map(|fault| report(key, unit, fault)));
        for own in &mut all[start..] {
            own.definition = (!is_immediate).then(|| key.to_string());
            own.message = headline(&own.message);
        }
    }
    diagnostic::sort(&mut all);
    all
}

fn duplicate(key: Key, unit: &Unit, first: &Unit) -> Diagnostic {
    Diagnostic::error(codes::DUPLICATE, unit.text.name(), format!("there is already a unit `{key}`"))
        .with_label(first.text.name(), "the first is here")
}

fn report(key: Key, unit: &Unit, fault: &Fault) -> Diagnostic {
    let line = &unit.syntax.lines[fault.line];
    let at = |operation: usize| unit.text.at(line.spans[operation]);
    match &fault.kind {
        FaultKind::Conflict(found) => conflict(unit, line, found),
        FaultKind::Unbounded { operation, approximations } => {
            let message =
                format!("no finite type fits `{key}`: each round of this recursion needs a larger one");
            let shown = &approximations[approximations.len().saturating_sub(APPROXIMATIONS_SHOWN)..];
            let shown: String = shown.iter().map(|text| format!("`{text}`, then ")).collect();
            let mut error = Diagnostic::error(codes::INFINITE_TYPE, at(*operation), message);
            error.caption = Some("this call makes a type contain a variant of itself".into());
            error.atom = Some(title(line.operations[*operation]).replace('`', ""));
            error.with_note(format!("`{key}` requires {shown}more again, without end"))
        }
        FaultKind::GaveUp { operation, turns } => {
            let message =
                format!("gave up on the recursion of `{key}` after {turns} turns; its types kept growing");
            Diagnostic::error(codes::GAVE_UP, at(*operation), message)
                .with_note("this is no proof of a type error: the recursive calls have not been checked")
        }
        FaultKind::TooLarge => {
            let message = format!("the types on this line have more than {} parts", limits::TYPE_NODES);
            Diagnostic::error(codes::LIMIT, unit.text.at(line.span), message)
        }
        FaultKind::TooMany => {
            let message = "there are more type errors from here on; mend those above to see them";
            Diagnostic::error(codes::LIMIT, unit.text.at(line.span), message)
        }
    }
}

fn conflict(unit: &Unit, line: &Line, conflict: &Conflict) -> Diagnostic {
    let whole = [conflict.expected.clone(), conflict.inferred.clone()];
    let [expected, inferred] = contrasted_within(whole, LONGEST_QUOTATION);
    let needer = title(line.operations[conflict.operation]);
    let (location, atom, subject, needs) = match conflict.subject {
        Subject::Operand(operand) => {
            let location = unit.text.at(line.spans[operand]);
            let atom = location.text().to_owned();
            let subject = if atom.len() > LONGEST_QUOTATION || atom.contains('`') {
                "this".into()
            } else {
                format!("`{atom}`")
            };
            (location, atom, subject, format!("{needer} needs `{expected}` here"))
        }
        Subject::Shared(name) => {
            let needs = format!("{needer} needs the shared `{name}` to be `{expected}`");
            (unit.text.at(line.spans[conflict.operation]), name.to_string(), "here it".into(), needs)
        }
    };
    let message = format!("{needs}, but {subject} is `{inferred}`");
    let mut error = match conflict.failure {
        Failure::Clash => Diagnostic::error(codes::MISMATCH, location, message),
        Failure::Circular => Diagnostic::error(
            codes::INFINITE_TYPE,
            location,
            format!("{message}, so a type would contain itself"),
        ),
    };
    error.atom = Some(atom);
    error.expected = Some(conflict.expected.clone());
    error.inferred = Some(conflict.inferred.clone());
    error = error.opposing_sides();
    for (other, label) in &conflict.others {
        error = error.with_label(unit.text.at(unit.syntax.lines[*other].span), requirement(label));
    }
    if let Some(requirement) = &conflict.callee {
        error = error.with_note(format!("{needer} requires `{requirement}`"));
    }
    if conflict.is_cut_short {
        error = error.with_note("the chain of lines that leads to this goes on above the first one shown");
    }
    error
}

/// What one line of a conflict requires.
fn requirement(label: &Label) -> String {
    let variables: Vec<Variable> = label.variables().collect();
    let polytype = label.project(variables.iter().copied());
    let names = variables.iter().map(|variable| match variable {
        Variable::Formal(..) => "the result".to_owned(),
        _ => format!("`{variable}`"),
    });
    if polytype.is_one_variable() && variables.len() > 1 {
        return format!("this gives {} the same type", names.collect::<Vec<_>>().join(" and "));
    }
    let claims: Vec<String> =
        names.zip(polytype.texts()).map(|(name, text)| format!("{name} is `{text}`")).collect();
    format!("here {}", claims.join(" and "))
}

fn title(operation: Operation) -> String {
    match operation {
        Operation::Builtin(builtin) => builtin.title.clone(),
        Operation::Call { unit, .. } => format!("`{unit}`"),
        Operation::Variable(_) | Operation::Compound(_) => "this line".into(),
    }
}
