//! Notes that spell out a difference where the headline leaves it to be searched for, and the rules behind it.

use super::claim::{Claim, Sentence};
use super::comparison::{Pair, Step};
use super::fields;
use super::inquiry::{Cut, Draft};
use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::base::wording::{listed, ordinal};
use crate::lang::elm::known;
use crate::types::{Head, Kind, Node, TypeId};

/// The characters that a type gets in a note.
pub const WIDTH: usize = 48;

/// Between two types that are longer than this together, the eye does not find the difference by itself.
const AT_A_GLANCE: usize = 44;

pub fn add(outline: &Outline<'_>, cut: &mut Cut<'_>, draft: &mut Draft) {
    let mut notes = Vec::new();
    if !cut.difference.is_in_labels() {
        notes.extend(innermost(outline, cut, draft));
        notes.extend(aliases(outline, cut));
        notes.extend(other_fields(cut));
        notes.extend(variables(outline, cut));
    } else if draft.fields.is_empty() {
        notes.extend(fields::notes(outline, cut));
        draft.fields = [&cut.difference.missing[..], &cut.difference.extra].concat();
    }
    draft.notes.splice(0..0, notes);
}

/// The parts that differ, if the headline shows much more than them or hides them behind an alias.
fn innermost(outline: &Outline<'_>, cut: &mut Cut<'_>, draft: &Draft) -> Option<Sentence> {
    if cut.difference.path.is_empty() {
        return None;
    }
    let parts = cut.difference.parts();
    let shown = cut.types.print(draft.opposed?, outline);
    let inner = cut.types.print(parts, outline);
    let is_visible = shown.found.contains(&inner.found) && shown.needed.contains(&inner.needed);
    if inner.width() == shown.width() || (is_visible && shown.width() <= AT_A_GLANCE) {
        return None;
    }
    let path = &cut.difference.path;
    let results = path.iter().take_while(|&&step| step == Step::Result).count();
    let place = match path.get(results) {
        Some(Step::Parameter) => format!(" in their {} parameter", ordinal(results)),
        _ if results > 0 => " in their results".to_owned(),
        _ => String::new(),
    };
    Some(cut.opposing(parts, outline, |printed| {
        format!("they differ{place}: {} stands where {} is needed", printed.found, printed.needed)
    }))
}

/// What the parts that differ stand for, if they are short aliases such as `type alias Name = Int`.
fn aliases(outline: &Outline<'_>, cut: &mut Cut<'_>) -> Vec<Sentence> {
    let parts = cut.difference.parts();
    let mut notes = Vec::new();
    for alias in [parts.found, parts.needed] {
        if is_telling_alias(outline, cut, alias) {
            let pair = Pair { needed: alias, found: cut.types.top(alias).0 };
            let printed = cut.types.print(pair, outline);
            let text = format!("{} stands for {}", printed.needed, printed.found);
            notes.extend(
                (printed.width() <= 2 * WIDTH).then(|| Sentence::new(text, [Claim::Fit(vec![pair])])),
            );
        }
    }
    notes
}

/// Whether `ty` is an alias of the program's own that is neither a record nor another module's type by the same name.
fn is_telling_alias(outline: &Outline<'_>, cut: &mut Cut<'_>, ty: TypeId) -> bool {
    let world = outline.checked.context;
    let ty = cut.types.store.resolve(ty);
    let Node::Applied { head: Head::Alias(alias), .. } = cut.types.store.node(ty) else { return false };
    let (home, bare) = known::split(world.aliases[alias].name);
    let package = |home: &'static str| home.split(':').next();
    package(home) == package(world.home_of(world.owner(outline.def)).as_str())
        && cut.types.record(ty).is_none()
        && cut.types.name(ty).is_none_or(|name| name.rsplit('.').next() != Some(bare))
}

/// The other fields in which the innermost two records differ.
fn other_fields(cut: &mut Cut<'_>) -> Option<Sentence> {
    let index = cut.difference.path.iter().rposition(|step| matches!(step, Step::Field(_)))?;
    let records = cut.difference.trail[index];
    let needed = cut.types.record(records.needed)?;
    let found = cut.types.record(records.found)?;
    let mut names = Vec::new();
    let mut claims = Vec::new();
    for field in needed.fields.iter().filter(|field| Step::Field(field.label) != cut.difference.path[index]) {
        let pair = found.field(field.label).map(|found| Pair { needed: field.ty, found });
        if let Some(pair) = pair.filter(|&pair| !cut.types.fits(pair)) {
            names.push(format!("`{}`", field.label));
            claims.push(Claim::Differ(pair));
        }
    }
    (!names.is_empty())
        .then(|| Sentence::new(format!("the two records also differ in {}", listed(names, 6)), claims))
}

/// What a type variable asks for, if one of the parts that differ is one.
pub fn variables(outline: &Outline<'_>, cut: &mut Cut<'_>) -> Option<Sentence> {
    let parts = cut.difference.parts();
    let promise = |variable: Symbol, other: &str| {
        // No particular type would do in place of an `a` that must also be `List a`.
        let is_within =
            other.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == variable.as_str());
        let text = format!("it promises to work for any `{variable}`, but the body needs {other}");
        (!is_within).then(|| format!("the annotation is too general: {text}"))
    };
    let text = match (cut.types.rigid(parts.found), cut.types.rigid(parts.needed)) {
        (Some(one), Some(other)) => format!(
            "the annotation is too general: it lets `{one}` and `{other}` be different types, but the body needs one"
        ),
        (Some(variable), None) => promise(variable, &cut.types.contrast(parts, WIDTH, outline).needed)?,
        (None, Some(variable)) => promise(variable, &cut.types.contrast(parts, WIDTH, outline).found)?,
        (None, None) => {
            let kinds = [parts.needed, parts.found].map(|ty| cut.types.variable(ty));
            return match kinds {
                [Some(Kind::COMPARABLE), _] | [_, Some(Kind::COMPARABLE)] => Some(Sentence::rule(
                    "`comparable` is Int, Float, Char or String, or a list or tuple of those; records and custom types are not",
                )),
                [Some(Kind::APPENDABLE), _] | [_, Some(Kind::APPENDABLE)] => {
                    Some(Sentence::rule("`appendable` is String or a list"))
                }
                [Some(Kind::COMPAPPEND), _] | [_, Some(Kind::COMPAPPEND)] => {
                    Some(Sentence::rule("`compappend` is String, or a list of items that can be compared"))
                }
                _ => None,
            };
        }
    };
    Some(Sentence::new(text, [Claim::Differ(parts)]))
}
