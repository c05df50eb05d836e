//! Reads a version: the texts that changed and, if imports or files did, every module that is reached.
//!
//! This is the only part of a step that can fail, and it changes nothing.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Elm;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::graph;
use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::Version;
use crate::lang::elm::project::{Imported, ModuleFile, PackageId, Project};
use crate::lang::elm::syntax;
use crate::lang::elm::world::{Destination, ModuleId, Text, imports_of};

pub enum Survey {
    /// New texts for some modules, whose imports lead where they did.
    Texts(Vec<(ModuleId, Text)>),
    /// A new text for one module, and where its imports now lead. The same modules are reached as before.
    Relinked(ModuleId, Box<Text>, Vec<Destination>),
    Whole(Box<Whole>),
}

pub struct Whole {
    pub project: Project,
    /// Whether the dependencies are other than before, so that nothing known so far can be kept.
    pub starts_afresh: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// The roots come first.
    pub modules: Vec<Reached>,
    pub has_lone_root: bool,
}

pub struct Reached {
    pub file: ModuleFile,
    pub old: Option<ModuleId>,
    /// `None` if it is as it was.
    pub text: Option<Text>,
    /// For each import, a place in [`Whole::modules`].
    pub destinations: Vec<Destination<usize>>,
}

impl Elm {
    pub(super) fn survey(&self, version: Version<'_>) -> Result<Survey, Error> {
        let edited = self.project.as_ref().zip(version.changed).map(|(project, paths)| {
            paths.iter().map(|path| self.module_at(project, path)).collect::<Vec<Option<ModuleId>>>()
        });
        if let (Some(project), Some(edited)) = (&self.project, &edited)
            && let Some(mut ids) = edited.iter().copied().collect::<Option<Vec<ModuleId>>>()
            && ids
                .iter()
                .all(|&id| version.files.entry(&self.world.modules[id].file.path) == Some(Entry::File))
        {
            ids.sort_unstable();
            ids.dedup();
            let reread = |&id: &ModuleId| {
                let module = &self.world.modules[id];
                Ok(read(project, version.files, &module.file, Some(&module.text))?.map(|text| (id, text)))
            };
            let texts: Vec<(ModuleId, Text)> = ids
                .par_iter()
                .map(reread)
                .collect::<Vec<_>>()
                .into_iter()
                .filter_map(Result::transpose)
                .collect::<Result<_, Error>>()?;
            if texts.iter().all(|(id, text)| has_same_links(&self.world.modules[*id].text, text)) {
                return Ok(Survey::Texts(texts));
            }
            if let Ok([(id, text)]) = <[_; 1]>::try_from(texts)
                && let Some(destinations) = self.relinked(project, version.files, id, &text)
            {
                return Ok(Survey::Relinked(id, Box::new(text), destinations));
            }
        }
        let may_have_changed = |id: ModuleId| edited.as_ref().is_none_or(|edited| edited.contains(&Some(id)));
        self.survey_whole(version, &may_have_changed).map(|whole| Survey::Whole(Box::new(whole)))
    }

    pub(super) fn module_at(&self, project: &Project, path: &Path) -> Option<ModuleId> {
        let lone =
            self.lone_root.filter(|&root| absolute(&self.world.modules[root].file.path) == absolute(path));
        lone.or_else(|| {
            let file = project.module_at(path)?;
            let id = *self.modules.get(&(file.package, file.name))?;
            (absolute(&self.world.modules[id].file.path) == absolute(path)).then_some(id)
        })
    }

    fn survey_whole(
        &self,
        version: Version<'_>,
        may_have_changed: &(dyn Fn(ModuleId) -> bool + Sync),
    ) -> Result<Whole, Error> {
        let (files, project) = (version.files, Project::load(version.files, version.path, &self.options)?);
        let starts_afresh = self.project.as_ref().is_some_and(|old| !old.has_same_packages(&project));
        let (roots, has_lone_root) = (project.roots(files)?, project.is_one_file());
        let reach = |file: ModuleFile| {
            let old = self.modules.get(&(file.package, file.name)).copied();
            let old_root = self.lone_root.filter(|_| has_lone_root);
            let old = old.filter(|&id| !starts_afresh && Some(id) != old_root);
            Reached { file, old, text: None, destinations: Vec::new() }
        };
        let mut modules: Vec<Reached> = roots.modules.into_iter().map(reach).collect();
        let mut places: FxHashMap<(PackageId, Symbol), usize> = modules
            .iter()
            .enumerate()
            .map(|(place, module)| ((module.file.package, module.file.name), place))
            .collect();
        if let Some(root) = modules.first_mut().filter(|_| has_lone_root && !starts_afresh) {
            root.old = root.old.or(self.lone_root);
        }

        let mut resolved: FxHashMap<(PackageId, Symbol), Destination<usize>> = FxHashMap::default();
        let mut done = 0;
        while done < modules.len() {
            let wave = done..modules.len();
            let read = |module: &mut Reached| {
                let old = module.old.map(|id| (id, &self.world.modules[id]));
                if old.is_none_or(|(id, old)| {
                    old.is_own && (may_have_changed(id) || old.file.path != module.file.path)
                }) {
                    module.text = read(&project, files, &module.file, old.map(|(_, old)| &old.text))?;
                }
                Ok(())
            };
            // Collected in order, so that of several errors the same one is always reported.
            let outcomes: Vec<Result<(), Error>> =
                modules[wave.clone()].par_iter_mut().with_max_len(1).map(read).collect();
            outcomes.into_iter().collect::<Result<(), Error>>()?;
            for place in wave.clone() {
                let (package, header) =
                    (modules[place].file.package, self.text_of(&modules[place]).syntax.header.clone());
                let destination = |import: &syntax::ast::Import| {
                    let resolve = || match project.resolve(files, package, import.module.symbol) {
                        Imported::Module(file) => Destination::Module(
                            *places.entry((file.package, file.name)).or_insert_with(|| {
                                modules.push(reach(file));
                                modules.len() - 1
                            }),
                        ),
                        Imported::Kernel => Destination::Opaque,
                        Imported::Unresolved(unresolved) => Destination::Unresolved(unresolved),
                    };
                    resolved.entry((package, import.module.symbol)).or_insert_with(resolve).clone()
                };
                let destinations =
                    imports_of(&header, project.packages[package].is_core()).map(destination).collect();
                modules[place].destinations = destinations;
            }
            done = wave.end;
        }
        let is_refused: Vec<bool> =
            modules.iter().map(|module| self.text_of(module).refusal.is_some()).collect();
        for destination in modules.iter_mut().flat_map(|module| &mut module.destinations) {
            if matches!(*destination, Destination::Module(place) if is_refused[place]) {
                *destination = Destination::Opaque;
            }
        }
        cut_cycles(&mut modules);
        Ok(Whole { project, starts_afresh, diagnostics: roots.diagnostics, modules, has_lone_root })
    }

    fn text_of<'a>(&'a self, module: &'a Reached) -> &'a Text {
        let old = module.old.map(|id| &self.world.modules[id].text);
        module.text.as_ref().or(old).expect("a new module has been read")
    }
}

/// `None` if the file is as `old` has it.
fn read(
    project: &Project,
    files: &dyn Files,
    file: &ModuleFile,
    old: Option<&Text>,
) -> Result<Option<Text>, Error> {
    let (source, refusal) = match project.source(files, file) {
        Ok(source) => (source, None),
        Err(error) if error.is_limit() => (Source::new(&file.path, ""), Some(error)),
        Err(error) => return Err(error),
    };
    let package = &project.packages[file.package];
    let syntax = match old {
        Some(old) if is_same(&old.source, &source) && old.refusal == refusal => return Ok(None),
        Some(old) => syntax::reparse(&old.syntax, old.source.text(), source.text()),
        None => syntax::parse(source.text(), package.dialect, package.depth()),
    };
    Ok(Some(Text { source, syntax, refusal }))
}

fn is_same(old: &Source, new: &Source) -> bool {
    old.text() == new.text() && old.path() == new.path() && old.encoding() == new.encoding()
}

fn has_same_links(old: &Text, new: &Text) -> bool {
    let imported = |text: &Text| {
        text.syntax.header.imports.iter().map(|import| import.module.symbol).collect::<Vec<_>>()
    };
    old.refusal == new.refusal && imported(old) == imported(new)
}

/// Makes every import that is on a cycle lead nowhere, so that all else can count on there being none.
fn cut_cycles(modules: &mut [Reached]) {
    fn imported(module: &Reached) -> impl Iterator<Item = usize> {
        module
            .destinations
            .iter()
            .filter_map(|found| if let Destination::Module(place) = *found { Some(place) } else { None })
    }
    for component in graph::components(modules.len(), |place| imported(&modules[place])) {
        let Some(&first) = component.iter().min_by_key(|&&place| modules[place].file.name) else { continue };
        let is_inside = |place: &usize| component.binary_search(place).is_ok();
        let Some(way) = graph::shortest_cycle(first, |place| imported(&modules[place]).filter(is_inside))
        else {
            continue;
        };
        let mut names: Vec<Symbol> = way.iter().map(|&place| modules[place].file.name).collect();
        for &place in &component {
            for destination in &mut modules[place].destinations {
                if let Destination::Module(next) = *destination
                    && is_inside(&next)
                {
                    let is_reported = place == first && next == way[1 % way.len()];
                    *destination = Destination::Cyclic(if is_reported {
                        std::mem::take(&mut names)
                    } else {
                        Vec::new()
                    });
                }
            }
        }
    }
}
