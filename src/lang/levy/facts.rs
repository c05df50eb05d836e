//! The lists, what linking made of them, and the last step's derivations, as relations.

use super::lists::Supplier;
use super::program::Program;
use super::report;
use super::step::{Rule, Trace};
use crate::lang::Relation;
use crate::lang::rows::{relation, row};

pub fn relations(program: &Program, trace: &Trace) -> Vec<Relation> {
    let [mut uses, mut exports, mut abstractions] = [const { Vec::new() }; 3];
    for module in program.modules.named() {
        let (name, lists) = (module.name(), &module.lists);
        uses.extend(lists.uses.iter().map(|used| row![name, used.name]));
        exports.extend(lists.exports.iter().map(|export| {
            row![name, export.name.name, export.ty.as_ref().map_or(0, |ty| ty.order()), export.type_text()]
        }));
        abstractions.extend(
            lists.abstractions.iter().map(|known| row![name, known.name, known.concrete, known.abstracted]),
        );
    }
    let [mut needs, mut verdicts, mut unifiers, mut chosen, mut requests, mut linked] =
        [const { Vec::new() }; 6];
    for unit in &program.units {
        for index in program.text_of(unit).1.listed() {
            let need = &unit.needs[index];
            let supplier = match need.supplier {
                Supplier::Used => "import",
                Supplier::Own => "own",
                Supplier::Given(_) => "given",
            };
            needs.push(row![unit.key, index, unit.group_of[index], supplier, need.name, need.ty]);
        }
        let linkage = report::linkage(program, unit);
        verdicts.push(row![unit.key, linkage.verdict.name()]);
        unifiers.extend(linkage.unifier.iter().map(|(unknown, ty)| row![unit.key, unknown, ty]));
        chosen.extend(linkage.choices.iter().map(|choice| {
            let module = choice.export.module.as_deref().unwrap_or_default();
            let view = if choice.is_abstract { "abstract" } else { "concrete" };
            row![unit.key, choice.name, choice.required, module, choice.declared, view]
        }));
        requests.extend(unit.request.map(|request| row![program.units[request.unit].key, unit.key]));
        linked.extend(unit.tries.map(|tries| row![unit.key, tries]));
    }
    let [mut redefined, mut read, mut reanalysed] = [const { Vec::new() }; 3];
    for &(unit, need, rule) in &trace.obsolete {
        match rule {
            Rule::Redefined(module) => redefined.push(row![program.units[unit].key, need, module]),
            Rule::Read => read.push(row![program.units[unit].key, need]),
            Rule::Reanalysed => reanalysed.push(row![program.units[unit].key, need]),
        }
    }
    vec![
        relation("uses", &["module", "used"], uses),
        relation("exports", &["module", "name", "order", "type"], exports),
        relation("abstractions", &["module", "name", "concrete", "abstract"], abstractions),
        relation("needs", &["unit", "need", "group", "supplier", "name", "type"], needs),
        relation("verdicts", &["unit", "verdict"], verdicts),
        relation("unifiers", &["unit", "unknown", "type"], unifiers),
        relation("chosen", &["unit", "name", "type", "module", "export", "match"], chosen),
        relation("requests", &["unit", "instance"], requests),
        relation("analysed", &["module"], trace.analysed.iter().map(|module| row![module])),
        relation("linked", &["unit", "unifications"], linked),
        relation(
            "reexported",
            &["module", "name"],
            trace.reexported.iter().map(|(module, name)| row![module, name]),
        ),
        relation("replaced", &["module"], trace.replaced.iter().map(|module| row![module])),
        relation("redefined", &["unit", "need", "module"], redefined),
        relation("read", &["unit", "need"], read),
        relation("reanalysed", &["unit", "need"], reanalysed),
    ]
}
