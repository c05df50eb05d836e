//! The mistakes that show neither in lowering one declaration nor in unifying.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{advise, headers, shortened, within};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::graph;
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::engine::term::{LocalId, Term};
use crate::lang::elm::problem::Advice;
use crate::lang::elm::shapes::{self, Shapes, Uncarriable};
use crate::lang::elm::syntax::ast::{DeclarationKind, PatternKind};
use crate::lang::elm::syntax::habits::{self, Symptom};
use crate::lang::elm::world::{Clash, Declared, Module, Namespace, TypeMeaning, Unit, UnitId, World};
use crate::lang::elm::{Checked, codes, known};
use crate::pipeline::{Flaw, Place};
use crate::rules::schema::Lookup;

fn sure(diagnostic: Diagnostic<Place>) -> Flaw {
    Flaw { diagnostic: shortened(diagnostic), is_doubtful: false }
}

/// What is wrong with a module as a whole counts as its header's.
#[inline]
pub fn flaws(checked: Checked<'_>, id: UnitId) -> Vec<Flaw> {
    let world = checked.context;
    let unit = world.unit(id);
    if unit.declaration.is_header() {
        return of_module(world, id).into_iter().map(sure).collect();
    }
    if let TypeMeaning::Cyclic(aliases) = &unit.meaning
        && aliases[0] == id
    {
        let complaint = "stands for a type that contains itself; make it, or a type in it, a custom type";
        return vec![sure(cycle(world, codes::RECURSIVE_ALIAS, "ALIAS PROBLEM", aliases, complaint))];
    }
    let flaw = |def| bad_extension(checked, id, def).map(sure).or_else(|| bad_main(checked, id, def));
    Vec::from_iter(unit.value().and_then(flaw))
}

fn of_module(world: World<'_>, header: UnitId) -> Vec<Diagnostic<Place>> {
    let module = world.module_of(header);
    let clashes = world.clashes(module);
    let text = &module.text;
    let mut in_file = Vec::new();
    if let Some(refusal) = &text.refusal {
        in_file.push(refusal.diagnostic(&text.source.path().to_string_lossy()));
    } else {
        headers::diagnostics(world, module, &mut in_file);
        in_file.extend(text.syntax.items.iter().filter_map(|item| item.diagnostic(&text.source)));
    }
    // The spans of a header count from the start of the file, so it can stand for any place there.
    let placed = |diagnostic: Diagnostic| Diagnostic {
        module: Some(module.name().to_string()),
        ..diagnostic.map_places(|location| Place { unit: header, span: location.span })
    };
    let mut found: Vec<Diagnostic<Place>> = in_file.into_iter().map(placed).collect();

    // A broken value may be only the annotation of the other, astray.
    let is_whole = |declared: Declared| {
        let unit = world.unit(declared.unit);
        unit.declaration.error.is_none() && !unit.problems().iter().any(|problem| problem.is_misreading)
    };
    let is_sure = |clash: &&Clash| {
        clash.namespace == Namespace::Type || (is_whole(clash.first) && is_whole(clash.second))
    };
    found.extend(clashes.iter().filter(is_sure).map(|&found| clash(world, found)));
    found.extend(cyclic_values(world, module));
    found
}

/// It is reported where the compiler does: at the earlier of the two, but at an alias before a constructor.
fn clash(world: World<'_>, Clash { namespace, mut first, mut second }: Clash) -> Diagnostic<Place> {
    if namespace == Namespace::Value && world.is_alias(second) && !world.is_alias(first) {
        std::mem::swap(&mut first, &mut second);
    }
    let [place, other] = [first, second].map(|declared| world.declared_place(namespace, declared));
    let what = if namespace == Namespace::Type { "the type " } else { "" };
    let message = format!("{what}`{}` is defined twice", world.locate(place).text());
    let mut diagnostic =
        Diagnostic::error(codes::DUPLICATE, place, message).with_label(other, "it is also defined here");
    let habit = match habits::of_name(Symptom::Keyword, world.locate(place).text()) {
        _ if namespace == Namespace::Type => None,
        None if is_clause(world.unit(first.unit)) => habits::with_symptom(Symptom::Clauses).next(),
        keyword => keyword.filter(|_| !world.unit(first.unit).declaration.tree.patterns.rows().is_empty()),
    };
    if let Some(habit) = habit {
        advise(&mut diagnostic, &Advice { rule: habit.rule.to_owned(), habit: None, edit: None });
    }
    within(world, first.unit, "NAME CLASH", diagnostic)
}

/// Whether a parameter of `unit` looks as if it chose among several definitions.
fn is_clause(Unit { declaration, .. }: &Unit) -> bool {
    use PatternKind::{Cons, Constructor, List, Literal};
    let DeclarationKind::Value { parameters, .. } = declaration.kind else { return false };
    let mut kinds = declaration[parameters].iter().map(|parameter| parameter.kind);
    kinds.any(|kind| matches!(kind, Literal(_) | List(_) | Cons { .. } | Constructor { .. }))
}

/// A value may reach itself through a function, but must not need itself at once.
fn cyclic_values(world: World<'_>, module: &Module) -> Vec<Diagnostic<Place>> {
    fn needs(unit: &Unit) -> &[UnitId] {
        unit.lowering().map_or(&[], |lowering| &lowering.notes.needs)
    }
    let values: Vec<(UnitId, &Unit)> =
        world.contents(module.id).filter(|(_, unit)| !needs(unit).is_empty()).collect();
    let places: FxHashMap<UnitId, usize> = values.iter().map(|&(unit, _)| unit).zip(0..).collect();
    let arcs = |place: usize| needs(values[place].1).iter().filter_map(|unit| places.get(unit).copied());
    let mut groups = graph::components(values.len(), arcs);
    groups.retain(|group| group.len() > 1 || arcs(group[0]).any(|place| place == group[0]));
    let report = |mut group: Vec<usize>| {
        group.sort_by_key(|&place| values[place].1.defs[0].0);
        let units: Vec<UnitId> = group.into_iter().map(|place| values[place].0).collect();
        cycle(
            world,
            codes::CYCLIC_VALUE,
            "CYCLIC DEFINITION",
            &units,
            "needs its own value before it has one",
        )
    };
    groups.into_iter().map(report).collect()
}

fn cycle(
    world: World<'_>,
    code: Code,
    title: &'static str,
    units: &[UnitId],
    complaint: &str,
) -> Diagnostic<Place> {
    let place = world.name_place(units[0]);
    let mut diagnostic =
        Diagnostic::error(code, place, format!("`{}` {complaint}", world.locate(place).text()));
    for &unit in &units[1..] {
        diagnostic = diagnostic.with_label(world.name_place(unit), "the cycle goes through this");
    }
    within(world, units[0], title, diagnostic)
}

#[inline]
fn bad_extension(checked: Checked<'_>, unit: UnitId, def: DefId) -> Option<Diagnostic<Place>> {
    let world = checked.context;
    let scheme = checked.program().scheme(def.into())?;
    let extended = checked.print_one(def, scheme, shapes::bad_extension(scheme, world.aliases)?);
    let message =
        format!("the type of `{}` adds fields to {extended}, which is not a record", world.names(def)[0]);
    Some(within(
        world,
        unit,
        "TYPE MISMATCH",
        Diagnostic::error(codes::NOT_A_RECORD, world.name_place(unit), message),
    ))
}

/// A variable in the type of `main` may be no more than the consequence of another error.
fn bad_main(checked: Checked<'_>, unit: UnitId, def: DefId) -> Option<Flaw> {
    static MAIN: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("main"));
    let world = checked.context;
    if world.names(def) != [*MAIN]
        || matches!(world.unit(unit).declaration.kind, DeclarationKind::Port { .. })
    {
        return None;
    }
    let mut shapes = Shapes::new(checked.program().scheme(def.into())?, world.aliases);
    let root = shapes.root;
    let flags = shapes.arguments_of(root, known::PROGRAM).map(|arguments| shapes.carry(arguments[0]));
    let (title, message, is_doubtful) = match flags {
        _ if is_recursive(checked, unit, def) => {
            ("BAD MAIN", "`main` cannot be defined in terms of itself".to_owned(), false)
        }
        Some(Ok(())) => return None,
        Some(Err(uncarriable)) => {
            let is_doubtful = matches!(uncarriable, Uncarriable::Variable);
            ("BAD FLAGS", format!("the flags of `main` hold {}", uncarriable.describe()), is_doubtful)
        }
        None if shapes.arguments_of(root, known::NODE).is_some() => return None,
        None => {
            let message =
                format!("`main` must be a `Program` or HTML, but it is {}", checked.type_text(def.into())?);
            ("BAD MAIN TYPE", message, shapes.open(root).is_none())
        }
    };
    let diagnostic =
        within(world, unit, title, Diagnostic::error(codes::BAD_MAIN, world.name_place(unit), message));
    Some(Flaw { diagnostic: shortened(diagnostic), is_doubtful })
}

/// Whether `def` reaches itself through a function. If it needs itself at once, that is reported already.
fn is_recursive(checked: Checked<'_>, unit: UnitId, def: DefId) -> bool {
    let world = checked.context;
    let program = checked.program();
    let module = world.module_of(unit);
    world.note(Lookup::Contents(module.id));
    let mut seen = FxHashSet::default();
    let mut open = vec![def];
    while let Some(next) = open.pop() {
        let used = program.uses_in(next).filter_map(|user| program.target(user)).map(|target| target.def);
        let is_near = |used: &DefId| world.scope_of(world.owner(*used)) == module.id;
        open.extend(used.filter(is_near).filter(|&used| seen.insert(used)));
    }
    let is_itself = |term: &Term| *term == Term::Local(LocalId::new(0));
    let is_recursive =
        seen.contains(&def) || program.body(def).is_some_and(|body| body.terms.rows().iter().any(is_itself));
    is_recursive && cyclic_values(world, module).is_empty()
}
