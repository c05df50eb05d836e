//! The relations of a B program, with names restored.

use super::check::{Ancestor, Program, Unit};
use super::syntax::{Key, Variable};
use super::types::Label;
use crate::lang::Relation;
use crate::lang::rows::row;

type Rows = Vec<Vec<String>>;

pub fn relations(program: &Program) -> Vec<Relation> {
    let calls = &program.calls;
    // Each row starts with the name of a unit.
    let relation = |name, columns, rows: &dyn Fn(Key, &Unit) -> Rows| {
        let named = |&key: &Key| {
            rows(key, &program.units[&key]).into_iter().map(move |row| [row![key], row].concat())
        };
        Relation { name, columns, rows: program.order.iter().flat_map(named).collect() }
    };
    vec![
        relation("calls", &["unit", "callee"], &|key, _| column(calls.callees(key))),
        relation("shares", &["unit", "variable"], &|key, _| column(calls.shares(key))),
        relation("inherits", &["unit", "variable"], &|key, _| column(calls.inherited(key))),
        relation("recursive", &["unit", "group"], &|key, _| {
            column(calls.is_recursive(key).then(|| calls.group(key)[0]))
        }),
        relation("node", &["unit", "first_line", "last_line", "label"], &|_, unit| nodes(unit)),
        relation("internal", &["unit", "variable", "type"], &|_, unit| {
            typed(&unit.internal).map(|(variable, text)| row![variable, text]).collect()
        }),
        relation("external", &["unit", "requirement"], &|_, unit| column(&unit.requirement)),
        relation("turn", &["group", "number", "unit", "requirement"], &|_, unit| turns(unit)),
        relation("contains_variant", &["group", "ancestor", "of"], &|key, unit| {
            let name =
                |ancestor: Ancestor| format!("{}/{}", calls.group(key)[ancestor.member], ancestor.cell);
            let arcs = unit.recursion.iter().flat_map(|(_, iteration)| iteration.variants.arcs());
            arcs.map(|(outer, inner)| vec![name(outer), name(inner)]).collect()
        }),
        relation("investigate", &["unit", "rule", "subject"], &|key, _| {
            let rows = program.investigated.range((key, "", key)..).take_while(|row| row.0 == key);
            rows.map(|(_, rule, subject)| row![rule, subject]).collect()
        }),
    ]
}

fn column<T: ToString>(values: impl IntoIterator<Item = T>) -> Rows {
    values.into_iter().map(|value| row![value]).collect()
}

fn typed(label: &Label) -> impl Iterator<Item = (Variable, String)> {
    label.variables().zip(label.project(label.variables()).texts())
}

fn nodes(unit: &Unit) -> Rows {
    // Under the weak strategy a tree may lag behind the text.
    let lines = unit.syntax.lines.iter().map(|line| &line.operations);
    if !lines.eq(unit.body.leaves.iter().map(|leaf| &leaf.operations)) {
        return Rows::new();
    }
    let row = |(leaves, label): (std::ops::Range<usize>, &Label)| {
        let types: Vec<String> = typed(label).map(|(variable, text)| format!("{variable}: {text}")).collect();
        let [first, last] = [leaves.start, leaves.end - 1].map(|leaf| unit.line_number(leaf).to_string());
        vec![first, last, if label.is_clash() { "*".into() } else { types.join("; ") }]
    };
    unit.body.tree.nodes().map(row).collect()
}

fn turns(unit: &Unit) -> Rows {
    let requirements =
        unit.recursion.iter().flat_map(|(_, iteration)| &iteration.turns).map(|turn| &turn.requirement);
    let numbered = requirements.zip(1_usize..);
    numbered.map(|(turn, number)| row![number, turn.interface.unit, turn]).collect()
}
