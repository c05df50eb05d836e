//! A check that no edit will follow. With no older version to compare, every stage runs on all cores.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use smallvec::SmallVec;

use super::Elm;
use super::survey::{Reached, Whole};
use crate::base::id::{Id, Table};
use crate::base::step::Step;
use crate::base::symbol::Symbol;
use crate::base::threads::longest_run;
use crate::engine::{DefId, Lowered};
use crate::lang::elm::lower::{self, Lowerer, Scratch};
use crate::lang::elm::syntax::ast::ModuleKind;
use crate::lang::elm::world::{Module, ModuleId, NameTable, Scope, TypeMeaning, Unit, UnitId};
use crate::lang::host;

/// A unit that is still to get its ids.
struct Declared {
    module: ModuleId,
    index: Option<u32>,
    names: SmallVec<[Symbol; 2]>,
}

impl Elm {
    pub(super) fn check_once(
        &mut self,
        Whole { project, diagnostics, modules, has_lone_root, .. }: Whole,
    ) -> Step {
        let module = |Reached { file, text, destinations, .. }: Reached| {
            let package = &project.packages[file.package];
            let mut module = Module::new(file, package, text.expect("a new module has been read"));
            let destinations = destinations.into_iter().map(|found| found.map(ModuleId::new)).collect();
            module.scope = Scope::new(module.header(), package, destinations);
            module
        };
        *self.world.modules = modules.into_par_iter().map(module).collect::<Vec<_>>().into();
        let key = |(id, module): (ModuleId, &Module)| ((module.file.package, module.file.name), id);
        self.modules = self.world.modules.iter().map(key).collect();
        self.lone_root = has_lone_root.then(|| ModuleId::new(0));
        (self.project, self.project_diagnostics) = (Some(project), diagnostics);

        self.declare_all();
        self.define_aliases((0..self.world.units.len()).into_par_iter().map(UnitId::new));
        let definitions = self.lower_all().into_par_iter().zip(self.owners.rows());
        let ranked = |(lowered, &(unit, _)): (OnceLock<Lowered>, &(UnitId, Symbol))| {
            (self.world.units[unit].index.unwrap_or_default(), lowered.into_inner().unwrap_or_default())
        };
        self.trace = self.engine.check_once(definitions.map(ranked));
        self.find_errors(self.owners.ids().collect(), self.world.modules.ids().collect());
        host::step(self, &self.trace, Vec::new(), &[])
    }

    /// Gives every module its units and its names.
    fn declare_all(&mut self) {
        let (modules, units) = (&mut *self.world.modules, &mut *self.world.units);
        let declared: Vec<Vec<Declared>> = modules.rows().par_iter().enumerate().map(declared_in).collect();
        let mut numbered = Vec::with_capacity(declared.iter().map(Vec::len).sum());
        for declared in declared.iter().flatten() {
            let (unit, module) = (UnitId::new(numbered.len()), &mut modules[declared.module]);
            if declared.index.is_some() {
                module.units.push(unit)
            } else {
                module.manager = Some(unit)
            }
            numbered.push((declared, self.owners.len()));
            declared.names.iter().for_each(|&name| _ = self.owners.push((unit, name)));
        }
        let unit = |(&Declared { module, index, ref names }, first_def): (&Declared, usize)| {
            let items = &modules[module].text.syntax.items;
            let declaration =
                index.map_or_else(Arc::default, |at| Arc::clone(&items[at as usize].declaration));
            Unit {
                module,
                index,
                defs: names.iter().copied().zip((first_def..).map(DefId::new)).collect(),
                meaning: TypeMeaning::of_custom(&declaration, modules[module].home),
                declaration,
                lowering: OnceLock::new(),
            }
        };
        *units = Table::from(numbered.into_par_iter().map(unit).collect::<Vec<_>>());
        modules.rows_mut().par_iter_mut().for_each(|module| module.names = NameTable::new(module, units));
    }

    /// Lowers the program's own units, and as much of the dependencies as they need. The result is by definition.
    fn lower_all(&self) -> Vec<OnceLock<Lowered>> {
        let (world, aliases) = (&self.world, &self.engine.program.aliases);
        let is_own = |unit: UnitId| world.module_of(unit).is_own;
        let (definitions, is_wanted): (Vec<OnceLock<Lowered>>, Vec<AtomicBool>) =
            self.owners.rows().par_iter().map(|&(unit, _)| (OnceLock::new(), is_own(unit).into())).unzip();
        // Looking before swapping keeps the cores from fighting over the flags of `+` and `Just`.
        let is_newly_wanted = |def: &DefId| {
            let flag = &is_wanted[def.index()];
            !flag.load(Ordering::Relaxed) && !flag.swap(true, Ordering::Relaxed)
        };
        let lower = |scratch: &mut Scratch, first: UnitId| {
            let mut open: SmallVec<[UnitId; 8]> = [first].into_iter().collect();
            while let Some(unit) = open.pop() {
                world.units[unit].lowering.get_or_init(|| {
                    let (lowered, lowering) = Lowerer::new(world, aliases, unit, scratch).lower();
                    for (&(_, def), lowered) in world.units[unit].defs.iter().zip(lowered) {
                        let used = lowered.targets.rows().iter().flatten().map(|target| target.def);
                        open.extend(used.filter(is_newly_wanted).map(|def| self.unit_of(def)));
                        definitions[def.index()].get_or_init(|| lowered);
                    }
                    lowering
                });
            }
        };
        let own = world.modules.rows().iter().filter(|module| module.is_own);
        let own: Vec<UnitId> = own.flat_map(Module::all_units).collect();
        own.par_iter().with_max_len(longest_run(own.len())).copied().for_each_init(Scratch::default, lower);
        definitions
    }
}

fn declared_in((place, module): (usize, &Module)) -> Vec<Declared> {
    let (id, header) = (ModuleId::new(place), module.header());
    let items = module.text.syntax.items.iter().zip(0..).map(|(item, index)| {
        let names = item.declaration.values().iter().map(|name| name.symbol).collect();
        Declared { module: id, index: Some(index), names }
    });
    let manager = matches!(header.kind, ModuleKind::Effect { .. }).then(|| Declared {
        module: id,
        index: None,
        names: lower::manager_values(header).collect(),
    });
    items.chain(manager).collect()
}
