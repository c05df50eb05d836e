//! The two lists of each module as the entries of an interface file, and linking from such files alone.

use std::path::Path;
use std::sync::Arc;

use super::lexer::{self, Token};
use super::lists::{Export, Lists, Need, Requirements, Site, Sort, Supplier};
use super::modules::{Module, Modules};
use super::program::LevyProgram;
use super::types::{Abstraction, Former, Type};
use super::{LANGUAGE, faults, parser, report};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::tokens::{Place, Word};
use crate::lang::Options;
use crate::lang::separate::{Company, Entry, Interface, Linked, Writer};

const SORTS: [(Sort, &str); 3] = [(Sort::Variable, "var "), (Sort::Procedure, "proc "), (Sort::Entry, "")];

pub fn write(files: &dyn Files, path: &Path, _: &Options) -> Result<String, Error> {
    let source = files.source(path)?;
    let mut writer = Writer::new(LANGUAGE.name, &source);
    for module in &Modules::read(&source, &Modules::default()).all {
        for problem in report::problems(module) {
            writer.problem(&problem);
        }
        if module.name() != Symbol::EMPTY {
            write_module(&mut writer, module);
        }
    }
    Ok(writer.finish())
}

fn write_module(writer: &mut Writer, module: &Module) {
    let lists = &module.lists;
    writer.entry(0, format_args!("module {}", lists.name.name), &[module.span(lists.name.place)]);
    for used in &lists.uses {
        writer.entry(1, format_args!("uses {}", used.name), &[module.span(used.place)]);
    }
    if !lists.has_heading {
        writer.entry(1, "uses ?", &[]);
    }
    for Abstraction { name, concrete, abstracted } in &lists.abstractions {
        let ty = Type::Applied(Former::Arrow, vec![concrete.clone(), abstracted.clone()]);
        writer.entry(1, format_args!("abstraction {name} : {ty}"), &[]);
    }
    write_requirements(writer, 1, module, &lists.requirements);
    for export in &lists.exports {
        let sort = SORTS.iter().find(|(sort, _)| *sort == export.sort).map_or("", |(_, word)| word);
        writer.entry(
            1,
            format_args!("export {sort}{} : {}", export.name.name, export.type_text()),
            &[module.span(export.name.place)],
        );
        write_requirements(writer, 2, module, &export.template);
    }
}

fn write_requirements(writer: &mut Writer, depth: usize, module: &Module, requirements: &Requirements) {
    for index in requirements.listed() {
        let need = &requirements.needs[index];
        let site = requirements.sites[index];
        let entry = match &need.supplier {
            Supplier::Used => format!("import {need}"),
            Supplier::Own => format!("own {need}"),
            Supplier::Given(given) => format!("given {need} = {given}"),
        };
        let within =
            site.within.filter(|_| depth == 1).map(|within| format!(" ; in {within}")).unwrap_or_default();
        writer.entry(depth, entry + &within, &[module.span(site.place)]);
    }
}

pub fn link(interfaces: &[Interface], company: Company) -> Result<Linked, Error> {
    let mut all = Vec::new();
    for interface in interfaces {
        for entries in interface.entries.chunk_by(|_, next| next.keyword != "module") {
            let mut reader = Reader::default();
            for entry in entries {
                reader.entry(entry).ok_or_else(|| interface.damaged(entry))?;
            }
            all.push(reader.finish(interface));
        }
    }
    let mut linked = Linked::default();
    let mut add = |modules: Vec<Module>| {
        let program = LevyProgram::link(Modules::new(modules), Vec::new());
        if company == Company::Complete {
            linked.diagnostics.extend(report::graph_errors(&program.modules));
            linked.units.extend(program.units.iter().map(|unit| report::linkage(&program, unit)));
        }
        linked.diagnostics.extend(faults::link_errors(&program));
        linked.definitions.extend(report::definitions(&program.modules));
    };
    match company {
        Company::Complete => add(all),
        Company::Alone => all.into_iter().for_each(|module| add(vec![module])),
    }
    Ok(linked)
}

/// Reads one module. It answers `None` to an entry that [`write_module`] could not have written.
#[derive(Default)]
struct Reader {
    lists: Lists,
    spans: Vec<Span>,
    /// The requirements of the module, and then those of each export.
    needs: Vec<Vec<(Need, Site)>>,
}

impl Reader {
    fn entry(&mut self, entry: &Entry) -> Option<()> {
        let text = entry.text.as_str();
        if entry.keyword == "module" {
            self.lists.name = self.word(text, entry)?;
            self.lists.has_heading = true;
            self.needs.push(Vec::new());
            return Some(());
        }
        self.needs.first()?;
        match entry.keyword.as_str() {
            "uses" if text == "?" => self.lists.has_heading = false,
            "uses" => {
                let used = self.word(text, entry)?;
                self.lists.uses.push(used);
            }
            "abstraction" => {
                let (name, ty) = text.split_once(" : ")?;
                let Type::Applied(Former::Arrow, parts) = plain_type(ty, &[]).filter(Type::is_ground)? else {
                    return None;
                };
                let [concrete, abstracted] = parts.try_into().ok()?;
                self.lists.abstractions.push(Abstraction { name: identifier(name)?, concrete, abstracted });
            }
            "export" => {
                let (sort, text) =
                    SORTS.iter().find_map(|&(sort, word)| Some((sort, text.strip_prefix(word)?)))?;
                let (name, ty) = text.split_once(" : ")?;
                let ty = if ty == "?" {
                    None
                } else {
                    Some(parser::written_type(ty, &[]).filter(|_| !ty.contains('?'))?)
                };
                let name = self.word(name, entry)?;
                self.lists.add_export(Export {
                    name,
                    sort,
                    ty,
                    extent: name.place,
                    template: Requirements::default(),
                });
                self.needs.push(Vec::new());
            }
            _ => self.need(entry)?,
        }
        Some(())
    }

    fn need(&mut self, entry: &Entry) -> Option<()> {
        let (name, text) = entry.text.split_once(" : ")?;
        let (text, within) = text
            .split_once(" ; in ")
            .map_or((text, None), |(text, within)| (text, Some(Symbol::new(within))));
        let export = self.lists.exports.last();
        let binders = export.and_then(|export| export.ty.as_ref()).map_or(&[][..], |ty| &ty.binders);
        let (text, supplier) = match entry.keyword.as_str() {
            "import" => (text, Supplier::Used),
            "own" => (text, Supplier::Own),
            "given" => {
                let (text, given) = text.split_once(" = ")?;
                (text, Supplier::Given(plain_type(given, binders)?))
            }
            _ => return None,
        };
        let (name, must_be_variable) = name.strip_prefix("var ").map_or((name, false), |name| (name, true));
        let need =
            Need { name: Symbol::new(name), ty: plain_type(text, binders)?, supplier, must_be_variable };
        let within = within.or(export.map(|export| export.name.name));
        let site = Site { place: self.place(entry)?, within };
        self.needs.last_mut().map(|needs| needs.push((need, site)))
    }

    fn word(&mut self, text: &str, entry: &Entry) -> Option<Word> {
        Some(Word { name: identifier(text)?, place: self.place(entry)? })
    }

    fn place(&mut self, entry: &Entry) -> Option<Place> {
        self.spans.push(*entry.spans.first()?);
        Some(Place::of(self.spans.len() - 1))
    }

    fn finish(self, interface: &Interface) -> Module {
        let Reader { mut lists, spans, needs } = self;
        let mut lists_of_needs = needs.into_iter().map(|mut needs| {
            // A call ends after its arguments, so this is the order of evaluation.
            needs.sort_by_key(|(_, site)| spans[site.place.last as usize].end);
            Requirements::new(needs)
        });
        lists.requirements = lists_of_needs.next().unwrap_or_default();
        for (export, template) in lists.exports.iter_mut().zip(lists_of_needs) {
            export.template = template;
        }
        Module {
            lists: Arc::new(lists),
            source: Arc::clone(&interface.source),
            spans,
            tokens: Vec::new(),
            sees_all: false,
        }
    }
}

fn identifier(text: &str) -> Option<Symbol> {
    if let [Token::Name(name)] = lexer::lex(text).0[..] { Some(name) } else { None }
}

fn plain_type(text: &str, binders: &[Symbol]) -> Option<Type> {
    parser::written_type(text, binders).filter(|ty| ty.order() == 0).map(|ty| ty.body)
}
