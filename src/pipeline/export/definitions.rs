//! The relations of [`crate::analysis::DEFINITIONS`], in which a name that has several bearers tells them apart.

use super::Export;
use crate::analysis::relation::{Rows, or_empty, row};
use crate::base::id::Id;
use crate::engine::term::Term;
use crate::engine::{DefId, Site, Target};
use crate::pipeline::front_end::Wording;

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    match rows.relation() {
        "definition" => export.targets().for_each(|target| definition(export, target, rows)),
        "depends" => export.own.iter().for_each(|&def| depends(export, def, rows)),
        _ => {}
    }
}

fn definition<F: Wording>(export: &Export<'_, F>, target: Target, rows: &mut Rows<'_>) {
    let checked = export.checked;
    let name = export.name(target);
    let origin = if checked.program().signature(target).is_declared { "declared" } else { "inferred" };
    let group = export.group(target.def).unwrap_or(name);
    row!(
        rows,
        [name, or_empty(checked.type_text(target)), origin, group, name.name, or_empty(name.module)],
        export.declaration(target)
    );
}

fn depends<F: Wording>(export: &Export<'_, F>, def: DefId, rows: &mut Rows<'_>) {
    let program = export.checked.program();
    let Some(body) = program.body(def) else { return };
    let user = export.name(def);
    for (term, &kind) in body.terms.iter() {
        let site = Site { def, term };
        let used = match kind {
            Term::Free(_) => program.used_at(site),
            // Within its own body, a definition's name may be lowered as a local one.
            Term::Local(local) if local.index() < body.names => {
                Some(Target { def, part: local.index() as u32 })
            }
            _ => None,
        };
        if let Some(used) = used {
            row!(rows, [user, export.name(used)], export.checked.locate(site));
        }
    }
}
