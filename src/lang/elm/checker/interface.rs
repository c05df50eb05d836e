//! What a module needs of each name that it imports, whether or not that name has been written yet.

use std::collections::BTreeMap;
use std::path::Path;

use super::Elm;
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::{self, Files};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::{DefId, Use};
use crate::lang::elm::syntax::ast::Exposing;
use crate::lang::elm::world::{Module, Namespace};
use crate::lang::elm::{self, LANGUAGE};
use crate::lang::host::Host;
use crate::lang::separate::Writer;
use crate::lang::{Checker, Options, Version};

pub fn write(files: &dyn Files, path: &Path, options: &Options) -> Result<String, Error> {
    let mut elm = Elm::new(options);
    elm.update(Version { files, path, changed: None })?;
    let is_asked_for = |other: &Path| files::absolute(other) == files::absolute(path);
    let mut own = elm.own_modules().into_iter().map(|id| &elm.world.modules[id]);
    let module = own.find(|module| is_asked_for(module.text.source.path()));
    let module = module.ok_or_else(|| Error::new(path, "is not a module of the project around it"))?;
    if let Some(refusal) = &module.text.refusal {
        return Err(refusal.clone());
    }

    let mut writer = Writer::new(LANGUAGE.name, &module.text.source);
    let units =
        module.units.iter().map(|&unit| &elm.world.units[unit]).filter(|unit| unit.declaration.is_value());
    let defs: Vec<(Symbol, DefId)> = units.map(|unit| unit.defs[0]).collect();
    writer.entry(0, format_args!("module {}", module.name()), &[]);
    for &(name, def) in
        defs.iter().filter(|(name, _)| lists(&module.header().exposing, *name).unwrap_or(true))
    {
        writer.entry(1, format_args!("export {name} : {}", elm.written_type(def).unwrap_or_default()), &[]);
    }
    let mut last_home = None;
    for ((_, home, name), needs) in elm.needs(module, &defs) {
        if last_home.replace(home) != Some(home) {
            writer.entry(0, format_args!("uses {}", home.map_or("?", Symbol::as_str)), &[]);
        }
        let qualifier = home.map(|home| format!("{home}.")).unwrap_or_default();
        let name = if name.starts_with(char::is_alphabetic) { name } else { format!("({name})") };
        for Need { required, within, span } in needs {
            writer.entry(1, format_args!("import {qualifier}{name} : {required} ; in {within}"), &[span]);
        }
    }
    let mistakes = elm.diagnostics().into_iter().filter(|found| is_asked_for(found.location.path()));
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

impl Elm {
    fn needs(&self, module: &Module, defs: &[(Symbol, DefId)]) -> BTreeMap<Imported, Vec<Need>> {
        let mut found: BTreeMap<Imported, Vec<Need>> = BTreeMap::new();
        let groups = defs.iter().filter(|&&(_, def)| self.engine.group_of(def).first() == Some(&def));
        for required in groups.flat_map(|&(_, def)| self.engine.required_in_group(def)) {
            let within = self.owners[required.def].1;
            let mut printer = self.printer(self.unit_of(required.def), &required.types);
            for &(user, ty) in &required.uses {
                let Some((home, name)) = self.imported(module, user) else { continue };
                let is_default = home.is_some_and(|home| {
                    module.header().imports.iter().all(|import| import.module.symbol != home)
                });
                let required = printer.print(ty);
                let span = self.locate(self.engine.program.site(user)).span;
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
    fn imported(&self, module: &Module, user: Use) -> Option<(Option<Symbol>, String)> {
        if let Some(target) = self.engine.program.target(user) {
            let home = self.world.module_of(self.unit_of(target.def));
            let name = self.owners[target.def].1;
            let location = self.locate(self.engine.program.site(user));
            // An operator means the function behind it, which its module need not expose.
            let name = operator(location.text()).unwrap_or(name.as_str()).to_owned();
            return (!std::ptr::eq(home, module)).then(|| (Some(home.name()), name));
        }
        let location = self.locate(self.engine.program.site(user));
        let imports = &module.header().imports;
        let written = location.text();
        if let Some((prefix, name)) = written.rsplit_once('.').filter(|_| operator(written).is_none()) {
            let aliased = imports
                .iter()
                .find(|import| import.alias.is_some_and(|alias| alias.symbol.as_str() == prefix));
            return Some((
                Some(aliased.map_or_else(|| Symbol::new(prefix), |import| import.module.symbol)),
                name.to_owned(),
            ));
        }
        let name = Symbol::new(operator(written).unwrap_or(written));
        let listing = imports.iter().find(|import| lists(&import.exposing, name) == Some(true));
        module
            .names
            .declared(Namespace::Value, name)
            .is_none()
            .then(|| (listing.map(|import| import.module.symbol), name.to_string()))
    }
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
