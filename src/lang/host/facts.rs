//! The engine's relations with names restored.

use super::Host;
use crate::base::id::Id;
use crate::engine::trace::{Reason, Stated, Trace, VariableName};
use crate::engine::{Site, State, Target};
use crate::lang::Relation;

pub fn relations(host: &impl Host, trace: &Trace) -> Vec<Relation> {
    let (engine, program) = (host.engine(), &host.engine().program);
    let name = |target: Target| host.name(target).to_string();
    let id = |site: Site| format!("{}#{}", name(site.def.into()), site.term.index());
    let variable = |VariableName(store, ty): VariableName| format!("v{store}.{}", ty.index());
    let relation = |name, columns, rows| Relation { name, columns, rows };
    let own = host.own_definitions();

    let definitions = own.iter().flat_map(|&def| program.parts(def)).map(|target| {
        let group = engine.group_of(target.def).first().map_or(target, |&first| first.into());
        let origin = if program.shown(target).declared { "declared" } else { "inferred" };
        vec![name(target), host.type_text(target).unwrap_or_default(), origin.to_owned(), name(group)]
    });
    let constraints = own.iter().flat_map(|&def| program.atoms(def)).map(|site| {
        let (location, state) = (host.locate(site), engine.state(site));
        let (file, start) = (location.path().display().to_string(), location.start());
        let outcome = if state == State::Holds { "unified" } else { "failed" };
        let place = [file, start.line.to_string(), start.column.to_string(), outcome.to_owned()];
        [id(site), name(site.def.into()), host.atom(site)].into_iter().chain(place).collect()
    });
    let uses = own.iter().flat_map(|&def| program.uses_in(def));
    let uses = uses.filter_map(|user| Some(vec![id(program.site(user)), name(program.target(user)?)]));
    let mut relations = vec![
        relation("definition", &["definition", "type", "origin", "group"], definitions.collect()),
        relation(
            "constraint",
            &["constraint", "definition", "atom", "file", "line", "column", "outcome"],
            constraints.collect(),
        ),
        relation("uses", &["constraint", "definition"], uses.collect()),
    ];

    let standing = own.iter().flat_map(|&def| engine.stated(def)).map(|stated| (stated, "holds"));
    let stated: Vec<(Stated, &str)> =
        standing.chain(trace.retracted.iter().map(|gone| (gone.clone(), "retracted"))).collect();
    for kind in ["binds", "read", "copied", "shared"] {
        let rows = stated.iter().filter(|(stated, _)| stated.relation == kind).map(|(stated, status)| {
            let start = [id(stated.site), variable(stated.variable)].into_iter();
            start.chain(stated.owner.map(id)).chain([status.to_string()]).collect()
        });
        let columns: &[&str] = match kind {
            "shared" => &["constraint", "variable", "owner", "status"],
            _ => &["constraint", "variable", "status"],
        };
        relations.push(relation(kind, columns, rows.collect()));
    }

    let mut anew: Vec<Vec<String>> = trace.anew.keys().map(|&def| vec![name(def.into())]).collect();
    anew.sort();
    let retyped = trace.retyped.iter().map(|&target| {
        let before =
            trace.retypings[&target].before.as_ref().map(|before| host.print_scheme(target.def, before));
        vec![name(target), before.unwrap_or_default(), host.type_text(target).unwrap_or_default()]
    });
    let obsolete = trace.obsolete.iter().enumerate().map(|(number, obsolete)| {
        let (premise, through) = match &obsolete.reason {
            Reason::Consequence(found) => {
                (id(found.premise), found.via.as_ref().map(|via| variable(via.variable)))
            }
            Reason::Ground(_) => (String::new(), None),
        };
        vec![
            number.to_string(),
            id(obsolete.site),
            obsolete.rule().name().to_owned(),
            premise,
            through.unwrap_or_default(),
        ]
    });
    let because = trace.obsolete.iter().enumerate().flat_map(|(number, obsolete)| {
        obsolete.causes.obsolete.iter().map(move |cause| vec![number.to_string(), cause.to_string()])
    });
    relations.extend([
        relation("anew", &["definition"], anew),
        relation("retyped", &["definition", "before", "after"], retyped.collect()),
        relation("obsolete", &["id", "constraint", "rule", "premise", "variable"], obsolete.collect()),
        relation("because", &["id", "cause"], because.collect()),
    ]);
    relations
}
