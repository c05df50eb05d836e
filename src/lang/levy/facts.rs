//! The lists, what linking made of them, and the last step's derivations, as relations.

use super::lists::Supplier;
use super::program::LevyProgram;
use super::report;
use super::step::{Rule, Trace};
use crate::analysis::relation::{Rows, Topic, relations, row};

pub const TOPIC: Topic = Topic {
    title: "Levy's modules",
    needs_journal: true,
    relations: relations! {
        /// The module says that it uses this one.
        uses(module, used);
        /// An entry of the exports list.
        exports(module, name, order: Number, type, place);
        /// An abstraction, as the module declares it.
        abstractions(module, name, concrete, abstract);
        /// A requirement, whose supplier is `import`, `own` or `given`. Those of one group share unknowns.
        needs(unit, need: Number, group: Number, supplier, name, type);
        /// How [linking](levy.md#linking) came out.
        verdicts(unit, verdict);
        /// Linking found this type for the unknown.
        unifiers(unit, unknown, type);
        /// This export was chosen, by a `concrete` or an `abstract` match.
        chosen(unit, name, type, module, export, match);
        /// The unit was the first to ask for the instance.
        requests(unit, instance);
        /// The last change had the module analysed again.
        analysed(module);
        /// It had the unit linked again, which took this many unifications.
        linked(unit, unifications: Number);
        /// The exports of that name changed.
        reexported(module, name);
        /// The module came, went or has other abstractions.
        replaced(module);
        /// The need was linked again by the rule `redefined`, because of this module.
        redefined(unit, need: Number, module);
        /// The need was linked again by the rule `read`.
        read(unit, need: Number);
        /// The need was linked again by the rule `reanalysed`.
        reanalysed(unit, need: Number);
    },
};

pub fn fill(program: &LevyProgram, trace: &Trace, rows: &mut Rows<'_>) {
    of_lists(program, rows);
    of_linking(program, rows);
    of_change(program, trace, rows);
}

fn of_lists(program: &LevyProgram, rows: &mut Rows<'_>) {
    for module in program.modules.named() {
        let name = module.name();
        let lists = &module.lists;
        match rows.relation() {
            "uses" => lists.uses.iter().for_each(|used| row!(rows, [name, used.name])),
            "exports" => {
                for export in &lists.exports {
                    let order = export.ty.as_ref().map_or(0, |ty| ty.order());
                    row!(
                        rows,
                        [name, export.name.name, order, export.type_text()],
                        module.at(export.name.place)
                    );
                }
            }
            "abstractions" => {
                for known in &lists.abstractions {
                    row!(rows, [name, known.name, known.concrete, known.abstracted]);
                }
            }
            _ => {}
        }
    }
}

fn of_linking(program: &LevyProgram, rows: &mut Rows<'_>) {
    for unit in &program.units {
        let linkage = || report::linkage(program, unit);
        match (rows.relation(), unit.request, unit.tries) {
            ("needs", ..) => {
                for index in program.text_of(unit).1.listed() {
                    let need = &unit.needs[index];
                    let supplier = match need.supplier {
                        Supplier::Used => "import",
                        Supplier::Own => "own",
                        Supplier::Given(_) => "given",
                    };
                    row!(rows, [unit.key, index, unit.group_of[index], supplier, need.name, need.ty]);
                }
            }
            ("verdicts", ..) => row!(rows, [unit.key, linkage().verdict.name()]),
            ("unifiers", ..) => {
                linkage().unifier.iter().for_each(|(unknown, ty)| row!(rows, [unit.key, unknown, ty]))
            }
            ("chosen", ..) => {
                for choice in linkage().choices {
                    let module = choice.export.module.as_deref().unwrap_or_default();
                    let view = if choice.is_abstract { "abstract" } else { "concrete" };
                    row!(rows, [unit.key, choice.name, choice.required, module, choice.declared, view]);
                }
            }
            ("requests", Some(request), _) => row!(rows, [program.units[request.unit].key, unit.key]),
            ("linked", _, Some(tries)) => row!(rows, [unit.key, tries]),
            _ => {}
        }
    }
}

fn of_change(program: &LevyProgram, trace: &Trace, rows: &mut Rows<'_>) {
    match rows.relation() {
        "analysed" => trace.analysed.iter().for_each(|module| row!(rows, [module])),
        "reexported" => trace.reexported.iter().for_each(|(module, name)| row!(rows, [module, name])),
        "replaced" => trace.replaced.iter().for_each(|module| row!(rows, [module])),
        _ => {}
    }
    for &(unit, need, rule) in &trace.obsolete {
        let unit = &program.units[unit].key;
        match (rows.relation(), rule) {
            ("redefined", Rule::Redefined(module)) => row!(rows, [unit, need, module]),
            ("read", Rule::Read) | ("reanalysed", Rule::Reanalysed) => row!(rows, [unit, need]),
            _ => {}
        }
    }
}
