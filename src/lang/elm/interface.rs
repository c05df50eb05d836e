//! What a module needs of each name that it imports, whether or not that name has been written yet.

use std::collections::BTreeMap;
use std::path::Path;

use super::Checked;
use super::print::{Printer, written_type};
use crate::analysis::Analysis;
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::{self, Files};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::{DefId, Site, Use};
use crate::lang::Options;
use crate::lang::elm::syntax::ast::Exposing;
use crate::lang::elm::world::{Elm, Module, Namespace};
use crate::lang::elm::{self, LANGUAGE};
use crate::lang::separate::Writer;
use crate::pipeline::{Checker, Version};

pub fn write(files: &dyn Files, path: &Path, options: &Options) -> Result<String, Error> {
    let mut driver = options.driver(Elm::new(options));
    driver.update(Version { files, path, changed: None })?;
    driver.ask(|checked| written(checked, path, driver.diagnostics()))
}

fn written(checked: Checked<'_>, path: &Path, diagnostics: Vec<Diagnostic>) -> Result<String, Error> {
    let world = checked.context;
    let is_asked_for = |other: &Path| files::absolute(other) == files::absolute(path);
    let mut own = world.front.own_modules().into_iter();
    let module = own.find(|module| is_asked_for(module.text.source.path()));
    let module = module.ok_or_else(|| Error::new(path, "is not a module of the project around it"))?;
    if let Some(refusal) = &module.text.refusal {
        return Err(refusal.clone());
    }

    let mut writer = Writer::new(LANGUAGE.name, &module.text.source);
    let units = world.contents(module.id).filter(|(_, unit)| unit.declaration.is_value());
    let defs: Vec<(Symbol, DefId)> = units.map(|(_, unit)| unit.defs[0]).collect();
    writer.entry(0, format_args!("module {}", module.name()), &[]);
    for &(name, def) in
        defs.iter().filter(|(name, _)| lists(&module.header().exposing, *name).unwrap_or(true))
    {
        writer.entry(
            1,
            format_args!("export {name} : {}", written_type(checked, def).unwrap_or_default()),
            &[],
        );
    }
    let mut last_home = None;
    for ((_, home, name), needs) in needs(checked, module, &defs) {
        if last_home.replace(home) != Some(home) {
            writer.entry(0, format_args!("uses {}", home.map_or("?", Symbol::as_str)), &[]);
        }
        let qualifier = home.map(|home| format!("{home}.")).unwrap_or_default();
        let name = if name.starts_with(char::is_alphabetic) { name } else { format!("({name})") };
        for Need { required, within, span } in needs {
            writer.entry(1, format_args!("import {qualifier}{name} : {required} ; in {within}"), &[span]);
        }
    }
    let mistakes = diagnostics.into_iter().filter(|found| is_asked_for(found.location.path()));
    for found in mistakes.filter(|found| !awaits_another(module, found)) {
        writer.problem(&found);
    }
    Ok(writer.finish())
}

/// The first use of a name at one type in one definition.
struct Need {
    required: String,
    within: Symbol,
    span: Span,
}

/// An imported name: whether its module is imported only by default, that module if it is known, and the name.
type Imported = (bool, Option<Symbol>, String);

fn needs(checked: Checked<'_>, module: &Module, defs: &[(Symbol, DefId)]) -> BTreeMap<Imported, Vec<Need>> {
    let mut found: BTreeMap<Imported, Vec<Need>> = BTreeMap::new();
    for &(within, def) in defs {
        let Some(findings) = checked.engine.findings(def) else { continue };
        let users = findings.uses(def, checked.program());
        let sites: Vec<Site> = users.iter().map(|&user| checked.program().site(user)).collect();
        let Some((types, roots)) = findings.expected(&sites, checked.program()) else { continue };
        let mut printer = Printer::new(checked.context, module, &types);
        for (user, ty) in users.into_iter().zip(roots) {
            let Some((home, name)) = imported(checked, module, user) else { continue };
            let is_default = home.is_some_and(|home| {
                module.header().imports.iter().all(|import| import.module.symbol != home)
            });
            let required = printer.print(ty);
            let span = checked.locate(checked.program().site(user)).span;
            let needs = found.entry((is_default, home, name)).or_default();
            if !needs
                .iter()
                .rev()
                .take_while(|need| need.within == within)
                .any(|need| need.required == required)
            {
                needs.push(Need { required, within, span });
            }
        }
    }
    found.values_mut().for_each(|needs| needs.sort_by_key(|need| need.span));
    found
}

/// The module and the name that `user` stands for, unless `module` defines it. Of a name that means nothing
/// yet, only the imports tell where it is to come from.
fn imported(checked: Checked<'_>, module: &Module, user: Use) -> Option<(Option<Symbol>, String)> {
    let world = checked.context;
    if let Some(target) = checked.program().target(user) {
        let home = world.module_of(world.owner(target.def));
        let name = world.names(target.def)[0];
        let location = checked.locate(checked.program().site(user));
        // An operator means the function behind it, which its module need not expose.
        let name = operator(location.text()).unwrap_or(name.as_str()).to_owned();
        return (!std::ptr::eq(home, module)).then(|| (Some(home.name()), name));
    }
    let location = checked.locate(checked.program().site(user));
    let imports = &module.header().imports;
    let written = location.text();
    if let Some((prefix, name)) = written.rsplit_once('.').filter(|_| operator(written).is_none()) {
        let aliased =
            imports.iter().find(|import| import.alias.is_some_and(|alias| alias.symbol.as_str() == prefix));
        return Some((
            Some(aliased.map_or_else(|| Symbol::new(prefix), |import| import.module.symbol)),
            name.to_owned(),
        ));
    }
    let name = Symbol::new(operator(written).unwrap_or(written));
    let listing = imports.iter().find(|import| lists(&import.exposing, name) == Some(true));
    world
        .declared(module, Namespace::Value, name)
        .is_none()
        .then(|| (listing.map(|import| import.module.symbol), name.to_string()))
}

/// The sign of `written`, if that is an operator, with or without parentheses.
fn operator(written: &str) -> Option<&str> {
    Some(written.trim_matches(['(', ')'])).filter(|sign| !sign.starts_with(char::is_alphabetic))
}

/// Whether `name` is in the list, if there is one.
fn lists(exposing: &Exposing, name: Symbol) -> Option<bool> {
    let Exposing::Listed(listed) = exposing else { return None };
    Some(listed.iter().any(|exposed| exposed.name().1.symbol == name))
}

/// Whether writing another module, or more of it, could mend `mistake`. That is a need and not an error here.
fn awaits_another(module: &Module, mistake: &Diagnostic) -> bool {
    let imports = &module.header().imports;
    let is_imported = |prefix: &str| {
        imports.iter().any(|import| import.alias.unwrap_or(import.module).symbol.as_str() == prefix)
    };
    let qualifier = mistake.location.text().rsplit_once('.').map(|(prefix, _)| prefix);
    [codes::MISSING_MODULE, elm::codes::BAD_IMPORT].contains(&mistake.code)
        || (mistake.code == codes::UNDEFINED && qualifier.is_some_and(is_imported))
}
