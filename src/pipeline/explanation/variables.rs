//! Says of each variable in the type of a local definition whether it is generic, and if not, why not.

use super::phrases::Phrases;
use super::sentences::statement;
use crate::analysis::TypeVariable;
use crate::engine::Site;
use crate::engine::generality::{Tie, generality};
use crate::engine::term::Term;
use crate::pipeline::{Checked, Wording};
use crate::rules::schema::Reason;
use crate::types::TypeId;

/// The type of the local definition whose name is at `site`, and its variables under the names that they have there.
pub fn of_local<F: Wording>(checked: Checked<'_, F>, site: Site) -> Option<(String, Vec<TypeVariable>)> {
    let phrases = Phrases::new(checked, site.def);
    let Term::Bind(_) = phrases.body.terms[site.term] else { return None };
    let mut generality = generality(checked.engine, site)?;
    let roots: Vec<TypeId> = generality.roots().map(|root| *root).collect();
    let printed = checked.print(site.def, &generality.types, &roots);
    let text = |ty: TypeId| &printed[roots.iter().position(|&root| root == ty).unwrap_or_default()];

    let local = phrases.noun(site.term);
    let describe = |(variable, tie): &(TypeId, Option<Tie>)| {
        let name = text(*variable).clone();
        let Some(Tie { binder, chain }) = tie else {
            let says = format!("`{name}` is generic: each use of {local} has its own");
            return TypeVariable { name, is_generic: true, says, chain: Vec::new() };
        };
        let Some((binder, binder_type)) = *binder else {
            let says = format!("`{name}` is not generic: it is fixed by an annotation around {local}");
            return TypeVariable { name, is_generic: false, says, chain: Vec::new() };
        };
        let outside = match phrases.reason(binder.term) {
            Reason::Parameter { .. } => format!("the parameter {}", phrases.noun(binder.term)),
            _ => phrases.noun(binder.term),
        };
        let mut steps =
            vec![statement(checked, binder, format!("{outside} is {}", text(binder_type)), Vec::new())];
        for &(link, ty) in chain {
            let says = format!("{} is {} here", Phrases::new(checked, link.def).noun(link.term), text(ty));
            steps.push(statement(checked, link, says, vec![steps.len() - 1]));
        }
        let says = format!(
            "`{name}` is not generic: it is in the type of {outside}, which all uses of {local} share"
        );
        TypeVariable { name, is_generic: false, says, chain: steps }
    };
    Some((text(generality.ty).clone(), generality.variables.iter().map(describe).collect()))
}
