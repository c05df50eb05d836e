//! Recursive groups, and the constraints of their members.

use rayon::prelude::*;

use super::Export;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::base::threads::PARALLEL_FROM;
use crate::engine::{DefId, Findings, Site, State};
use crate::pipeline::front_end::Wording;
use crate::rules::schema::{self, Form, Phase, all};
use crate::types::TypeId;

pub const CONSTRAINTS: Topic = Topic {
    title: "Constraints",
    needs_journal: false,
    relations: relations! {
        /// A pattern defines several names, and goes by the first. Any other definition defines itself.
        defines(definition, name);
        /// The definition is in this group, and comes after those of lower `rank` in its file.
        member(definition, group, rank: Number);
        /// This atom gives this constraint, which has `unified` or `failed` in phase `1` or `2`. Its sides are shown as
        /// they were before any constraint was unified.
        constraint(
            constraint, definition, atom, file, line, column, outcome, expected, inferred,
            phase: Number, reason, position: Number, parent, place,
        );
        /// The same for a `lambda`, `tuple`, `list`, `record` or `annotation`.
        shape(
            constraint, definition, form, file, line, column, outcome, expected, inferred,
            phase: Number, reason, position: Number, parent, place,
        );
        /// The constraint's atom names this top-level definition.
        uses(constraint, definition, place);
    },
};

type Constraint = <schema::constraint as schema::Relation>::Row;

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let engine = export.checked.engine;
    let program = export.checked.program();
    match rows.relation() {
        "defines" => {
            export.targets().for_each(|target| row!(rows, [export.name(target.def), export.name(target)]))
        }
        "member" => {
            for &def in export.own.iter().filter(|&&def| program.body(def).is_some()) {
                row!(
                    rows,
                    [export.name(def), export.group(def).unwrap_or(export.name(def)), program.rank(def)]
                );
            }
        }
        "uses" => {
            for user in export.own.iter().flat_map(|&def| program.uses_in(def)) {
                let Some(target) = program.target(user) else { continue };
                row!(
                    rows,
                    [export.id(program.site(user)), export.name(target)],
                    export.checked.locate(program.site(user))
                );
            }
        }
        "constraint" | "shape" => {
            let groups: Vec<DefId> = export.groups().collect();
            let with_findings = |&first: &DefId| Some((first, engine.findings(first)?));
            let groups: Vec<_> =
                groups.par_iter().with_min_len(PARALLEL_FROM).filter_map(with_findings).collect();
            for (first, findings) in groups {
                of_group(export, first, findings, rows);
            }
        }
        _ => {}
    }
}

fn of_group<F: Wording>(export: &Export<'_, F>, first: DefId, findings: &Findings, rows: &mut Rows<'_>) {
    let checked = export.checked;
    let mut constraints = all::<schema::constraint>(findings);
    constraints.sort_by_key(|&(site, ..)| (checked.program().rank(site.def), site));
    let wants_sides = rows.wants("expected") || rows.wants("inferred");
    let sides = if wants_sides { sides(export, first, findings, &constraints) } else { Vec::new() };
    let wants_atoms = rows.relation() == "constraint";
    for (index, (site, form, _, _, phase, reason)) in constraints.into_iter().enumerate() {
        if (form == Form::Atom) != wants_atoms {
            continue;
        }
        let what = || match form {
            Form::Atom => checked.atom(site),
            Form::Annotation => "annotation".to_owned(),
            Form::Lambda => "lambda".to_owned(),
            Form::Tuple => "tuple".to_owned(),
            Form::List => "list".to_owned(),
            Form::Record => "record".to_owned(),
        };
        let (reason_name, position) = reason.name();
        row!(
            rows,
            [
                export.id(site),
                export.name(site.def),
                what(),
                if checked.engine.state(site) == State::Holds { "unified" } else { "failed" },
                sides[index][0],
                sides[index][1],
                if phase == Phase::One { 1 } else { 2 },
                reason_name,
                or_empty(position),
                or_empty(reason.parent().map(|term| export.id(Site { term, ..site })))
            ],
            checked.locate(site)
        );
    }
}

/// The expected and the inferred side of each of the `constraints` of the group of `first`, before any was unified.
fn sides<F: Wording>(
    export: &Export<'_, F>,
    first: DefId,
    findings: &Findings,
    constraints: &[Constraint],
) -> Vec<[String; 2]> {
    let checked = export.checked;
    let sites: Vec<Site> = constraints.iter().map(|&(site, ..)| site).collect();
    let (types, inferred) = findings.stated(&sites, checked.program());

    // The paper names variables from the top of the tree down, last argument first. Parents come after their
    // children, so that is the order of the terms backwards.
    let mut roots: Vec<TypeId> = Vec::new();
    for &def in checked.engine.members(first).iter() {
        let terms = checked.body(def).into_iter().flat_map(|body| body.terms.ids().rev());
        roots.extend(terms.filter_map(|term| Some(findings.context(Site { def, term })?.expected)));
    }
    let naming = roots.len();
    for (&(_, _, expected, ..), inferred) in constraints.iter().zip(&inferred) {
        roots.extend([expected, inferred.unwrap_or(expected)]);
    }
    let printed = checked.print(first, &types, &roots);
    let pairs = printed[naming..].chunks(2).zip(inferred);
    pairs.map(|(sides, inferred)| [sides[0].clone(), or_empty(inferred.map(|_| &sides[1]))]).collect()
}
