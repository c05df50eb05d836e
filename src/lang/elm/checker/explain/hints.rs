//! Notes on a mismatch. A hint is given only where the types leave no doubt about it.

use super::comparison::{Comparison, Difference};
use super::outline::Outline;
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::base::wording::listed;
use crate::engine::Failure;
use crate::engine::types::{Kind, Node, TypeId};
use crate::lang::elm::known;
use crate::lang::elm::print::Step;

/// The innermost parts that differ, with how they print. What a term has is the inferred side.
pub struct Mismatch {
    pub difference: Difference,
    pub has: String,
    pub needed: String,
}

pub fn about(
    mismatch: &Mismatch,
    failure: &Failure,
    outline: &Outline<'_>,
    comparison: &mut Comparison<'_>,
) -> Vec<String> {
    let Difference { expected, inferred, ref only_expected, ref only_inferred, .. } = mismatch.difference;
    if !only_expected.is_empty() || !only_inferred.is_empty() {
        return fields(only_expected, only_inferred);
    }
    let involves = |operator: &str| {
        failure
            .conflict
            .iter()
            .any(|part| part.site.def == outline.def && outline.text(part.site.term) == operator)
    };
    let names = [comparison.name(inferred), comparison.name(expected)];
    let mut is_number = |ty: TypeId| matches!(comparison.top(ty).1, Node::Variable(variable) if variable.kind == Kind::NUMBER);
    let has_number = is_number(inferred) || is_number(expected);
    let mut rigid =
        |ty: TypeId| if let Node::Rigid { name, .. } = comparison.top(ty).1 { Some(name) } else { None };
    let hint = match (names, rigid(inferred), rigid(expected)) {
        (_, Some(one), Some(other)) => {
            format!(
                "the annotation is too general: it lets `{one}` and `{other}` be different types, but the body needs one"
            )
        }
        (_, Some(name), None) => too_general(name, &mismatch.needed),
        (_, None, Some(name)) => too_general(name, &mismatch.has),
        // A conversion helps only with a number that is at hand, not with one inside another type.
        _ if mismatch.difference.path.iter().any(|step| matches!(step, Step::Part(_))) => return Vec::new(),
        ([Some(known::INT), Some(known::FLOAT)], ..) if involves("/") => {
            "`/` divides Floats: use `//` for whole numbers, or `toFloat` on the Int".to_owned()
        }
        ([Some(known::INT), Some(known::FLOAT)], ..) => {
            "an Int does not become a Float by itself; `toFloat` makes one".to_owned()
        }
        ([Some(known::FLOAT), Some(known::INT)], ..) => {
            "a Float does not become an Int by itself; `round`, `floor` and `ceiling` make one".to_owned()
        }
        ([Some(known::STRING | known::LIST), None] | [None, Some(known::STRING | known::LIST)], ..)
            if has_number && involves("+") =>
        {
            "`+` adds numbers; strings and lists are joined with `++`".to_owned()
        }
        _ => return Vec::new(),
    };
    vec![hint]
}

fn too_general(variable: Symbol, particular: &str) -> String {
    format!(
        "the annotation is too general: it promises to work for any `{variable}`, but the body needs {particular}"
    )
}

fn fields(missing: &[Symbol], unwanted: &[Symbol]) -> Vec<String> {
    let meant = |written: &Symbol| {
        Some((*written, spelling::nearest(written.as_str(), missing.iter().map(|label| label.as_str()))?))
    };
    if let Some((written, meant)) = unwanted.iter().find_map(meant) {
        return vec![format!("one has the field `{written}` and the other `{meant}`; is it misspelt?")];
    }
    let note = |labels: &[Symbol], complaint: &str| {
        let names = labels.iter().map(|label| format!("`{label}`"));
        (!labels.is_empty()).then(|| format!("{complaint}: {}", listed(names, 8)))
    };
    note(missing, "fields that are needed but missing")
        .into_iter()
        .chain(note(unwanted, "fields that are not wanted"))
        .collect()
}
