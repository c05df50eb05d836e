//! What uses what in an Elm program, and how to take out what nothing uses.

mod declarations;
mod dependencies;
mod imports;
mod records;
mod removal;
mod roots;
mod unchecked;

pub use removal::removal;

use self::roots::Roots;
use super::Checked;
use super::fields::Fields;
use crate::analysis::usage::{Request, Rows, Usage};

pub fn usage(checked: Checked<'_>, request: Request<'_>) -> Usage {
    let mut usage = Usage::default();
    let Some(project) = &checked.context.front.project else { return usage };
    let modules = checked.context.front.own_modules();
    let roots = Roots::find(checked, project, &modules, request.entries);
    let follows_types = !request.has_errors && !roots.has_kernel;
    let fields = follows_types.then(|| Fields::of(checked, &roots.outward)).flatten();
    if follows_types && fields.is_none() {
        usage.notes.push(
            "some types are too large to follow, so every field and argument counts as read".to_owned(),
        );
    }
    let of_module =
        |checked: Checked<'_>, module: &&_| declarations::rows(checked, project, module, fields.as_ref());
    for rows in checked.each(&modules, of_module) {
        usage.add(rows);
    }
    let mut rows = Rows::default();
    if let Some(fields) = &fields {
        records::add(checked, fields, &usage, &mut rows);
    }
    if !roots.has_kernel {
        dependencies::add(project, request.files, &mut rows);
        usage.has_unchecked_tests = unchecked::add(checked, project, request, fields.as_ref(), &mut rows);
    }
    usage.add(rows);
    usage.add(roots.rows);
    usage.notes.extend(roots.note);
    usage
}
