//! The relations of a B program, with names restored.

use super::check::{Ancestor, BProgram, Unit};
use super::syntax::{Key, Variable};
use super::types::Label;
use crate::analysis::relation::{Rows, Topic, relations, row};

pub const TOPIC: Topic = Topic {
    title: "B",
    needs_journal: true,
    relations: relations! {
        /// The unit calls this one.
        calls(unit, callee);
        /// The unit itself shares the variable.
        shares(unit, variable);
        /// The unit shares the variable through what it calls.
        inherits(unit, variable);
        /// The unit is in the recursive group whose first member is `group`.
        recursive(unit, group);
        /// A node of the unit's tree covers these lines and requires these types; `*` is a clash.
        node(unit, first_line: Number, last_line: Number, label);
        /// Within the unit, the variable has this type.
        internal(unit, variable, type);
        /// What the unit requires of its callers.
        external(unit, requirement);
        /// The requirement after one turn of a recursive group's iteration.
        turn(group, number: Number, unit, requirement);
        /// One type variable of the iteration was found to contain a variant of another.
        contains_variant(group, ancestor, of);
        /// The change had the unit looked at again, by this rule and because of `subject`.
        investigate(unit, rule, subject);
    },
};

pub fn fill(program: &BProgram, rows: &mut Rows<'_>) {
    for &key in &program.order {
        fill_for(program, key, rows);
    }
}

/// Each row starts with the name of a unit. These are those of `key`.
fn fill_for(program: &BProgram, key: Key, rows: &mut Rows<'_>) {
    let calls = &program.calls;
    let unit = &program.units[&key];
    let iterations = unit.recursion.iter().map(|(_, iteration)| iteration);
    match rows.relation() {
        "calls" => pairs(rows, key, calls.callees(key)),
        "shares" => pairs(rows, key, calls.shares(key)),
        "inherits" => pairs(rows, key, calls.inherited(key)),
        "recursive" => pairs(rows, key, calls.is_recursive(key).then(|| calls.group(key)[0])),
        "node" => nodes(rows, key, unit),
        "internal" => typed(&unit.internal).for_each(|(variable, text)| row!(rows, [key, variable, text])),
        "external" => pairs(rows, key, &unit.requirement),
        "turn" => {
            for (turn, number) in iterations.flat_map(|iteration| &iteration.turns).zip(1_usize..) {
                row!(rows, [key, number, turn.requirement.interface.unit, turn.requirement]);
            }
        }
        "contains_variant" => {
            let name =
                |ancestor: Ancestor| format!("{}/{}", calls.group(key)[ancestor.member], ancestor.cell);
            for (outer, inner) in iterations.flat_map(|iteration| iteration.variants.arcs()) {
                row!(rows, [key, name(outer), name(inner)]);
            }
        }
        "investigate" => {
            for (_, rule, subject) in
                program.investigated.range((key, "", key)..).take_while(|row| row.0 == key)
            {
                row!(rows, [key, rule, subject]);
            }
        }
        _ => {}
    }
}

fn pairs(rows: &mut Rows<'_>, key: Key, values: impl IntoIterator<Item: std::fmt::Display>) {
    for value in values {
        row!(rows, [key, value]);
    }
}

fn typed(label: &Label) -> impl Iterator<Item = (Variable, String)> {
    label.variables().zip(label.project(label.variables()).texts())
}

fn nodes(rows: &mut Rows<'_>, key: Key, unit: &Unit) {
    // Under the weak strategy a tree may lag behind the text.
    let lines = unit.syntax.lines.iter().map(|line| &line.operations);
    if !lines.eq(unit.body.leaves.iter().map(|leaf| &leaf.operations)) {
        return;
    }
    for (leaves, label) in unit.body.tree.nodes() {
        let types: Vec<String> = typed(label).map(|(variable, text)| format!("{variable}: {text}")).collect();
        let text = if label.is_clash() { "*".into() } else { types.join("; ") };
        row!(rows, [key, unit.line_number(leaves.start), unit.line_number(leaves.end - 1), text]);
    }
}
