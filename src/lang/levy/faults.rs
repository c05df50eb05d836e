//! Words the requirements that linking could not meet, and the requests for instances that it did not follow.

use super::link::{BUDGET, CANDIDATES, Crossing, Fault};
use super::lists::{Need, Sort, Supplier};
use super::modules::{ExportRef, Module};
use super::program::{INSTANCE_COST, INSTANCES, LevyProgram, RECURSION, Refusal};
use super::report::error;
use super::terms::LARGEST;
use super::types::Former;
use super::unit::{Key, Request, Unit};
use super::{AMBIGUOUS_LINK, ENDLESS_INSTANCES, NO_SOLUTION, OTHER_REPRESENTATION};
use crate::base::diagnostic::{Code, Diagnostic, Label, Severity, codes};
use crate::base::source::Location;
use crate::base::wording::{LONGEST_HEADLINE, brief, clipped, contrasted, counted, listed};

/// How many things a sentence lists before it counts the rest.
const LISTED: usize = 6;

/// How many characters a headline has for a list of exports, and for one of needs.
const EXPORTS_WIDTH: usize = 92;
const NEEDS_WIDTH: usize = 140;

/// How many requests of one chain get a label.
const LABELLED: usize = 100;

pub fn link_errors(program: &LevyProgram) -> impl Iterator<Item = Diagnostic> {
    let faults = program.units.iter().flat_map(move |unit| {
        let errors = unit.faults().map(move |fault| Teller::new(program, unit).fault(fault));
        let crossings = unit.outcomes().flat_map(|outcome| &outcome.crossings);
        let warnings = crossings.map(move |crossing| Teller::new(program, unit).crossing(crossing));
        errors.chain(warnings).map(move |inner| in_instance(program, unit, inner))
    });
    faults.chain(program.refusals.iter().map(|refusal| refused(program, refusal)))
}

/// Words the faults of one unit.
struct Teller<'a> {
    program: &'a LevyProgram,
    unit: &'a Unit,
    module: &'a Module,
}

impl<'a> Teller<'a> {
    fn new(program: &'a LevyProgram, unit: &'a Unit) -> Teller<'a> {
        Teller { program, unit, module: program.text_of(unit).0 }
    }

    fn at(&self, need: usize) -> Location {
        self.module.at(self.program.text_of(self.unit).1.sites[need].place)
    }

    fn error(&self, code: Code, need: usize, message: String) -> Diagnostic {
        let site = self.program.text_of(self.unit).1.sites[need];
        let Need { name, ty, .. } = &self.unit.needs[need];
        Diagnostic {
            atom: Some(name.to_string()),
            expected: Some(ty.to_string()),
            ..error(self.module, site.within, code, site.place, message)
        }
    }

    fn fault(&self, fault: &Fault) -> Diagnostic {
        let needs = &self.unit.needs;
        match *fault {
            Fault::Undefined { need, ref required } => self.undefined(need, required.to_string()),
            Fault::NoSolution { needs: ref conflict, .. } if conflict.len() == 1 => self.misfit(conflict[0]),
            Fault::NoSolution { needs: ref conflict, is_minimal } => self.conflict(conflict, is_minimal),
            Fault::Ambiguous { need, ref candidates } => {
                let message = format!(
                    "`{}` is ambiguous: it could mean {}",
                    brief(&needs[need]),
                    self.exports_within(candidates.iter().copied(), EXPORTS_WIDTH)
                );
                self.with_exports(self.error(AMBIGUOUS_LINK, need, message), candidates.iter().copied())
            }
            Fault::OpenInstance { need, export, ref arguments } => {
                let instance = Key::Instance(export, arguments.clone());
                let message = format!(
                    "`{}` is ambiguous: nothing fixes all the types of the instance `{}`",
                    brief(&needs[need]),
                    brief(instance)
                );
                self.with_exports(self.error(AMBIGUOUS_LINK, need, message), [export].into_iter())
            }
            Fault::GaveUp { needs: ref group } => {
                let message = format!(
                    "gave up choosing overloads for {} that share unknowns",
                    counted(group.len(), "import")
                );
                let note = format!(
                    "the search stops after about {BUDGET} unifications; they may or may not have a solution"
                );
                self.error(codes::GAVE_UP, group[0], message).with_note(note)
            }
            Fault::TooManyCandidates { need } => {
                let message = format!(
                    "`{}` and the imports that share unknowns with it have more than {CANDIDATES} candidates",
                    needs[need].name
                );
                Diagnostic { expected: None, ..self.error(codes::LIMIT, need, message) }
            }
            Fault::TooLarge { need } => {
                let message =
                    format!("the type that `{}` needs here has more than {LARGEST} parts", needs[need].name);
                Diagnostic { expected: None, ..self.error(codes::LIMIT, need, message) }
            }
        }
    }

    fn crossing(&self, Crossing { need, export, types: [wanted, offered] }: &Crossing) -> Diagnostic {
        let name = self.unit.needs[*need].name;
        let [here, declared] = contrasted(wanted, offered);
        let message = format!("`{name}` is declared with {declared}, but is used with {here} here");
        let warning = Diagnostic {
            severity: Severity::Warning,
            expected: Some(wanted.to_string()),
            inferred: Some(offered.to_string()),
            ..self.error(OTHER_REPRESENTATION, *need, message)
        };
        let note = "only their abstract types match, and nothing converts one representation to the other";
        self.with_exports(warning.opposing_sides(), export.iter().copied()).with_note(note)
    }

    fn undefined(&self, need: usize, required: String) -> Diagnostic {
        let name = self.unit.needs[need].name;
        let user = self.module.name();
        let message =
            format!("no module that `{user}` uses exports `{name}`, which is needed as {}", brief(&required));
        let error = Diagnostic { expected: Some(required), ..self.error(codes::UNDEFINED, need, message) };
        let mut others = self.program.modules.named().filter(|other| other.name() != user);
        match others.find(|other| other.lists.overloads(name).len() > 0) {
            Some(other) => error.with_note(format!(
                "`{}` exports it, but only the modules that `{user}` uses directly count",
                other.name()
            )),
            None => error,
        }
    }

    /// A need that fails on its own.
    fn misfit(&self, index: usize) -> Diagnostic {
        let need @ Need { name, ty, .. } = &self.unit.needs[index];
        let offers: Vec<_> = self.program.modules.offers(self.module, need).collect();
        let only = match (&need.supplier, &offers[..]) {
            (Supplier::Given(given), _) => Some(given.to_string()),
            (_, [(_, _, export)]) => Some(export.type_text()),
            _ => None,
        };
        let references = || offers.iter().map(|&(reference, ..)| reference);
        let (code, message) = match &only {
            _ if need.must_be_variable
                && offers.iter().all(|(_, _, export)| export.sort == Sort::Procedure) =>
            {
                (codes::MISMATCH, format!("`{name}` is a procedure, but a variable is needed here"))
            }
            Some(only) if !ty.is(Former::Arrow) => {
                let [only, ty] = contrasted(only, ty);
                (codes::MISMATCH, format!("`{name}` is {only}, but {ty} is expected here"))
            }
            Some(only) => {
                let [only, ty] = contrasted(only, ty);
                (codes::MISMATCH, format!("`{name} : {only}` does not unify with `{name} : {ty}`"))
            }
            None => {
                let exports = self.exports_within(references(), EXPORTS_WIDTH);
                (NO_SOLUTION, format!("`{}` unifies with none of {exports}", brief(need)))
            }
        };
        self.with_exports(Diagnostic { inferred: only, ..self.error(code, index, message) }, references())
    }

    fn conflict(&self, conflict: &[usize], is_minimal: bool) -> Diagnostic {
        let needs = &self.unit.needs;
        let entries = listed_within(
            conflict.iter().map(|&need| format!("`{}`", brief(&needs[need]))).collect(),
            NEEDS_WIDTH,
        );
        let (&blamed, others) = conflict.split_last().expect("no requirements at all have a solution");
        let mut error =
            self.error(NO_SOLUTION, blamed, format!("no choice of exports lets {entries} hold together"));
        error.caption = Some(format!("needs {}", needs[blamed]));
        for &need in others {
            error = error.with_label(self.at(need), format!("needs {}", needs[need]));
        }
        for need in conflict.iter().take(LISTED).map(|&need| &needs[need]) {
            let note = match &need.supplier {
                Supplier::Given(given) => format!("`{}` is {given}", need.name),
                _ => format!(
                    "`{}` can be {}",
                    need.name,
                    self.exports(self.program.modules.offers(self.module, need).map(|offer| offer.0))
                ),
            };
            if !error.notes.contains(&note) {
                error.notes.push(note);
            }
        }
        if !is_minimal {
            error = error
                .with_note("the search for the smallest such set ran out of budget, so some may be innocent");
        }
        error
    }

    fn exports(&self, references: impl Iterator<Item = ExportRef>) -> String {
        self.exports_within(references, usize::MAX)
    }

    fn exports_within(&self, references: impl Iterator<Item = ExportRef>, width: usize) -> String {
        let exports = references.filter_map(|reference| self.program.modules.export(reference));
        let described = exports.map(|(module, export)| {
            let entry = format!("{}.{} : {}", module.name(), export.name.name, export.type_text());
            format!("`{}`", clipped(&entry, width - "`` and 1000000 more".len()))
        });
        let all = listed_within(described.collect(), width);
        all.rsplit_once("` and ").map_or_else(|| all.clone(), |(others, last)| format!("{others}` or {last}"))
    }

    fn with_exports(&self, error: Diagnostic, references: impl Iterator<Item = ExportRef>) -> Diagnostic {
        let exports = references.filter_map(|reference| self.program.modules.export(reference));
        exports.fold(error, |error, (module, export)| {
            error.with_label(module.at(export.name.place), export.type_text())
        })
    }
}

/// Moves an error in an instance to the call that asked for it, since the body may be right for other calls.
fn in_instance(program: &LevyProgram, unit: &Unit, inner: Diagnostic) -> Diagnostic {
    let chain = program.chain(unit.request);
    if chain.is_empty() {
        return inner;
    }
    let Diagnostic { severity, code, message, location, atom, expected, inferred, labels, notes, .. } = inner;
    let mut headline = format!("in the instance `{}`, {message}", shown(&unit.key));
    if headline.chars().count() > LONGEST_HEADLINE {
        // The label names it.
        headline = format!("in an instance, {message}");
    }
    let mut outer = along(program, &chain, code, headline);
    outer.labels.insert(0, Label { location, message: format!("fails in {}", shown(&unit.key)) });
    outer.labels.extend(labels);
    outer.notes.extend(notes);
    Diagnostic { severity, atom, expected, inferred, ..outer }
}

fn refused(program: &LevyProgram, refusal: &Refusal) -> Diagnostic {
    let (Refusal::Endless(request) | Refusal::TooMany(request) | Refusal::TooCostly(request)) = *refusal;
    let name = program.units[request.unit].needs[request.need].name;
    let (code, message) = match refusal {
        Refusal::Endless(_) => (
            ENDLESS_INSTANCES,
            format!("each instance of `{name}` asks for another; stopped after {RECURSION}"),
        ),
        Refusal::TooMany(_) => (codes::LIMIT, format!("the program needs more than {INSTANCES} instances")),
        Refusal::TooCostly(_) => (
            codes::LIMIT,
            format!("the program's instances take more than {INSTANCE_COST} parts of types and unifications"),
        ),
    };
    Diagnostic { expected: None, ..along(program, &program.chain(Some(request)), code, message) }
}

/// An error at the call that starts `chain`, with labels on the other calls and a note that lists them all.
fn along(program: &LevyProgram, chain: &[Request], code: Code, message: String) -> Diagnostic {
    let teller = |request: &Request| Teller::new(program, &program.units[request.unit]);
    let asked = |request: &Request| {
        let binding = program.units[request.unit].bindings().find(|binding| binding.need == request.need);
        binding
            .map(|binding| shown(&Key::Instance(binding.export, binding.arguments.clone())))
            .unwrap_or_default()
    };
    let root = &chain[chain.len() - 1];
    let mut error = teller(root).error(code, root.need, message);
    error.caption = Some(format!("asks for {}", asked(root)));
    let mut steps = vec![format!("requests: {}", program.units[root.unit].key)];
    let at = |request: &Request| teller(request).at(request.need);
    for (step, request) in chain.iter().rev().enumerate() {
        if step < LISTED || step + 1 == chain.len() {
            steps.push(format!("  asks for {} on line {}", asked(request), at(request).start().line));
        } else if step == LISTED {
            steps.push(format!("  … {} more", chain.len() - LISTED - 1));
        }
    }
    for request in chain.iter().rev().skip(1).take(LABELLED) {
        let location = at(request);
        if error.labels.iter().all(|label| label.location != location) {
            error = error.with_label(location, format!("asks for {}", asked(request)));
        }
    }
    error.with_note(steps.join("\n"))
}

/// As many of `items` as fit in `width` characters, and a count of the rest. The first is always there.
fn listed_within(items: Vec<String>, width: usize) -> String {
    let with = |limit| listed(items.iter().cloned(), limit);
    let mut lists = (3..=LISTED).rev().map(with);
    lists.find(|list| list.chars().count() <= width).unwrap_or_else(|| match &items[..] {
        [first, _, ..] => format!("{first} and {} more", items.len() - 1),
        _ => items.concat(),
    })
}

fn shown(key: &Key) -> String {
    clipped(&key.to_string(), 80).into_owned()
}
