//! Gathers every error. All text is made here, from the settled state, so none of it can go stale.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Elm;
use super::undefined::PATIENCE;
use crate::base::diagnostic::{self, Diagnostic, Fix};
use crate::base::graph;
use crate::base::id::Id;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::engine::term::{LocalId, Term};
use crate::lang::elm::problem::{Detail, Problem};
use crate::lang::elm::shapes::{self, Shapes, Uncarriable};
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Clash, Declared, Module, ModuleId, Namespace, UnitId};
use crate::lang::elm::{codes, known};
use crate::lang::host::{self, Host};

impl Elm {
    pub(super) fn report(&self) -> Vec<Diagnostic> {
        let mut found = self.project_diagnostics.clone();
        for &id in &self.faulty {
            let (module, known) = (&self.world.modules[id], found.len());
            self.module_diagnostics(module, &mut found);
            let mut patience = PATIENCE;
            for unit in module.all_units() {
                let problems = self.world.units[unit].lowering().problems.iter();
                found.extend(problems.map(|problem| self.problem(unit, problem, &mut patience)));
            }
            for diagnostic in &mut found[known..] {
                diagnostic.module = Some(module.name().to_string());
            }
        }
        found.extend(self.type_errors());
        for def in self.engine.too_large().map(|name| name.def).filter(|&def| self.is_own(def)) {
            found.push(Diagnostic {
                title: Some("TYPE MISMATCH"),
                ..host::too_large(self, def, self.name_place(self.unit_of(def)))
            });
        }
        let has_errors = !found.is_empty();
        found.extend(
            self.suspects
                .iter()
                .filter_map(|&def| self.bad_extension(def).or_else(|| self.bad_main(def, has_errors))),
        );
        diagnostic::sort(&mut found);
        found
    }

    pub(super) fn has_problems(&self, id: ModuleId) -> bool {
        let module = &self.world.modules[id];
        if module.all_units().any(|unit| !self.world.units[unit].lowering().problems.is_empty()) {
            return true;
        }
        let mut found = Vec::new();
        self.module_diagnostics(module, &mut found);
        !found.is_empty()
    }

    /// The errors that are neither of types nor found by lowering one declaration.
    fn module_diagnostics(&self, module: &Module, found: &mut Vec<Diagnostic>) {
        if let Some(refusal) = &module.text.refusal {
            return found.push(refusal.diagnostic(&module.text.source.path().to_string_lossy()));
        }
        self.header_diagnostics(module, found);
        found.extend(module.text.syntax.items.iter().filter_map(|item| item.diagnostic(&module.text.source)));
        // A broken value may be only the annotation of the other, astray.
        let is_whole = |declared: Declared| self.world.units[declared.unit].declaration.error.is_none();
        let is_sure = |clash: &&Clash| {
            clash.namespace == Namespace::Type || (is_whole(clash.first) && is_whole(clash.second))
        };
        found.extend(module.names.clashes.iter().filter(is_sure).map(|&clash| self.clash(clash)));
        found.extend(self.cyclic_values(module));
        let cycles = module
            .units
            .iter()
            .filter(|_| !self.alias_cycles.is_empty())
            .filter_map(|unit| self.alias_cycles.get(unit));
        found.extend(cycles.map(|cycle| {
            let message = "stands for a type that contains itself; make it, or a type in it, a custom type";
            self.cycle(codes::RECURSIVE_ALIAS, "ALIAS PROBLEM", cycle, message)
        }));
    }

    fn within(&self, unit: UnitId, title: &'static str, diagnostic: Diagnostic) -> Diagnostic {
        let definition = self.world.units[unit].declaration.name.map(|name| name.symbol.to_string());
        let module = Some(self.world.module_of(unit).name().to_string());
        Diagnostic { title: Some(title), definition, module, ..diagnostic }
    }

    fn problem(&self, unit: UnitId, problem: &Problem, patience: &mut usize) -> Diagnostic {
        let location = self.world.locate(unit, problem.span);
        let mut diagnostic =
            self.within(unit, problem.title, Diagnostic::error(problem.code, location, &problem.message));
        match &problem.detail {
            Detail::None => diagnostic,
            Detail::Label(span, message) => diagnostic.with_label(self.world.locate(unit, *span), *message),
            Detail::Undefined { namespace, name, term, locals } => {
                self.undefined(diagnostic, unit, (*namespace, *name), *term, locals, patience)
            }
            Detail::ShadowsTopLevel(name) => {
                match self.world.module_of(unit).names.declared(Namespace::Value, *name) {
                    Some(other) => diagnostic.with_label(self.name_place(other.unit), "the other is here"),
                    None => diagnostic,
                }
            }
            Detail::MissingBranches { patterns, first, end } => {
                let indent = " ".repeat(branch_column(&self.world.locate(unit, *first)) - 1);
                let branch = |pattern: &String| {
                    format!("\n\n{indent}{pattern} ->\n{indent}    Debug.todo \"missing branch\"")
                };
                let location = self.world.locate(unit, Span { start: *end, end: *end });
                let text = patterns.iter().map(branch).collect();
                diagnostic.fixes.push(Fix { title: "Add the missing branches".to_owned(), location, text });
                diagnostic
            }
        }
    }

    /// It is reported where the compiler does: at the earlier of the two, but at an alias before a constructor.
    fn clash(&self, Clash { namespace, mut first, mut second }: Clash) -> Diagnostic {
        if namespace == Namespace::Value && self.is_alias(second) && !self.is_alias(first) {
            (first, second) = (second, first);
        }
        let [location, other] = [first, second].map(|declared| self.declared_place(namespace, declared));
        let what = if namespace == Namespace::Type { "the type " } else { "" };
        let diagnostic = Diagnostic::error(
            codes::DUPLICATE,
            location.clone(),
            format!("{what}`{}` is defined twice", location.text()),
        );
        self.within(first.unit, "NAME CLASH", diagnostic.with_label(other, "it is also defined here"))
    }

    /// A value may reach itself through a function, but must not need itself at once.
    fn cyclic_values(&self, module: &Module) -> Vec<Diagnostic> {
        let needs = |unit: UnitId| &self.world.units[unit].lowering().needs;
        let values: Vec<UnitId> =
            module.units.iter().copied().filter(|&unit| !needs(unit).is_empty()).collect();
        let places: FxHashMap<UnitId, usize> =
            values.iter().enumerate().map(|(place, &unit)| (unit, place)).collect();
        let groups = graph::components(values.len(), |place| {
            needs(values[place]).iter().filter_map(|unit| places.get(unit).copied())
        });
        let cycles = groups
            .iter()
            .filter(|group| group.len() > 1 || needs(values[group[0]]).contains(&values[group[0]]));
        let report = |group: &Vec<usize>| {
            let mut cycle: Vec<UnitId> = group.iter().map(|&place| values[place]).collect();
            cycle.sort_by_key(|&unit| self.world.units[unit].defs[0].0);
            self.cycle(
                codes::CYCLIC_VALUE,
                "CYCLIC DEFINITION",
                &cycle,
                "needs its own value before it has one",
            )
        };
        cycles.map(report).collect()
    }

    fn cycle(
        &self,
        code: diagnostic::Code,
        title: &'static str,
        cycle: &[UnitId],
        complaint: &str,
    ) -> Diagnostic {
        let location = self.name_place(cycle[0]);
        let diagnostic =
            Diagnostic::error(code, location.clone(), format!("`{}` {complaint}", location.text()));
        let label = |diagnostic: Diagnostic, &unit: &UnitId| {
            diagnostic.with_label(self.name_place(unit), "the cycle goes through this")
        };
        self.within(cycle[0], title, cycle[1..].iter().fold(diagnostic, label))
    }

    fn bad_extension(&self, def: DefId) -> Option<Diagnostic> {
        let (program, unit) = (&self.engine.program, self.unit_of(def));
        let scheme = program.scheme(def.into())?;
        let extended = shapes::bad_extension(scheme, &program.aliases, &self.extended)?;
        let extended = self.printer(unit, scheme).print(extended);
        let message =
            format!("the type of `{}` adds fields to {extended}, which is not a record", self.owners[def].1);
        Some(self.within(
            unit,
            "TYPE MISMATCH",
            Diagnostic::error(codes::NOT_A_RECORD, self.name_place(unit), message),
        ))
    }

    /// If the program `has_errors`, a variable in the type of `main` may be no more than their consequence.
    fn bad_main(&self, def: DefId, has_errors: bool) -> Option<Diagnostic> {
        let (program, unit) = (&self.engine.program, self.unit_of(def));
        if self.owners[def].1 != Symbol::new("main")
            || matches!(self.world.units[unit].declaration.kind, DeclarationKind::Port { .. })
        {
            return None;
        }
        let mut shapes = Shapes::new(program.scheme(def.into())?, &program.aliases);
        let root = shapes.root;
        let (title, message) =
            match shapes.arguments_of(root, known::PROGRAM).map(|arguments| shapes.carry(arguments[0])) {
                _ if self.is_recursive(def) => {
                    ("BAD MAIN", "`main` cannot be defined in terms of itself".to_owned())
                }
                Some(Ok(())) => return None,
                Some(Err(Uncarriable::Variable)) if has_errors => return None,
                Some(Err(uncarriable)) => {
                    ("BAD FLAGS", format!("the flags of `main` hold {}", uncarriable.describe()))
                }
                None if shapes.arguments_of(root, known::NODE).is_some()
                    || (has_errors && shapes.open(root).is_none()) =>
                {
                    return None;
                }
                None => (
                    "BAD MAIN TYPE",
                    format!("`main` must be a `Program` or HTML, but it is {}", self.type_text(def.into())?),
                ),
            };
        Some(self.within(unit, title, Diagnostic::error(codes::BAD_MAIN, self.name_place(unit), message)))
    }

    /// Whether `def` reaches itself through a function. If it needs itself at once, that is reported already.
    fn is_recursive(&self, def: DefId) -> bool {
        let (program, unit) = (&self.engine.program, self.unit_of(def));
        let is_itself = |term: &Term| *term == Term::Local(LocalId::new(0));
        let (mut seen, mut open) = (FxHashSet::default(), vec![def]);
        while let Some(next) = open.pop() {
            let used = program.uses_in(next).filter_map(|user| program.target(user)).map(|target| target.def);
            let is_near =
                |used: &DefId| self.world.units[self.unit_of(*used)].module == self.world.units[unit].module;
            open.extend(used.filter(is_near).filter(|&used| seen.insert(used)));
        }
        let is_recursive = seen.contains(&def)
            || program.body(def).is_some_and(|body| body.terms.rows().iter().any(is_itself));
        is_recursive && self.cyclic_values(self.world.module_of(unit)).is_empty()
    }
}

/// The column of a branch, whose pattern is at `pattern` but may have parentheses before it.
fn branch_column(pattern: &Location) -> usize {
    let before = &pattern.source.text()[..pattern.span.start as usize];
    let start = before.trim_end_matches(['(', ' ']).len();
    pattern
        .source
        .position(before[start..].find('(').map_or(before.len(), |offset| start + offset) as u32)
        .column
}
