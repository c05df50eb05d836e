//! Reads every module that the roots reach. A module's imports are followed as soon as it is parsed, on all cores.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::survey::{Reached, Whole, read};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::graph;
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{Imported, ModuleFile, Outline, PackageId, Project};
use crate::lang::elm::syntax::ast::Header;
use crate::lang::elm::world::{Destination, Elm, ModuleId, Text, imports_of};
use crate::pipeline::Version;

struct Search<'a> {
    elm: &'a Elm,
    files: &'a dyn Files,
    may_have_changed: &'a (dyn Fn(ModuleId) -> bool + Sync),
    outline: &'a Outline,
    /// The program's own modules are read while the versions of its dependencies are still being chosen.
    project: OnceLock<Result<Project, Error>>,
    found: Mutex<Found>,
}

/// Modules are known by their places in `modules`, which depend on the race between the threads.
#[derive(Default)]
struct Found {
    /// `None` until it has been read.
    modules: Vec<Option<Result<Box<Reached>, Error>>>,
    places: FxHashMap<(PackageId, Symbol), usize>,
    /// Where the import of a name leads from a package.
    imports: FxHashMap<(PackageId, Symbol), Destination<usize>>,
}

pub fn reach(
    elm: &Elm,
    Version { files, path, .. }: Version<'_>,
    may_have_changed: &(dyn Fn(ModuleId) -> bool + Sync),
) -> Result<Whole, Error> {
    let outline = &Outline::load(files, path, &elm.options)?;
    let (project, found) = Default::default();
    let search = Search { elm, files, may_have_changed, outline, project, found };
    let (_, roots) = rayon::join(|| search.project(), || search.visit_roots());
    let starts_afresh = search.starts_afresh();
    let project = search.project.into_inner().expect("it has been asked for")?;
    let (roots, diagnostics) = roots?;

    let mut modules = in_order(search.found.into_inner().unwrap_or_else(PoisonError::into_inner), roots)?;
    cut_refused(elm, &mut modules);
    cut_cycles(&mut modules);
    Ok(Whole { has_lone_root: project.is_one_file(), project, starts_afresh, diagnostics, modules })
}

fn text_of<'a>(elm: &'a Elm, module: &'a Reached) -> &'a Text {
    let old = module.old.map(|id| &elm.modules[id].text);
    module.text.as_ref().or(old).expect("a new module has been read")
}

fn cut_refused(elm: &Elm, modules: &mut [Reached]) {
    let is_refused: Vec<bool> = modules.iter().map(|found| text_of(elm, found).refusal.is_some()).collect();
    for destination in modules.iter_mut().flat_map(|module| &mut module.destinations) {
        if matches!(*destination, Destination::Module(place) if is_refused[place]) {
            *destination = Destination::Opaque;
        }
    }
}

impl Search<'_> {
    fn project(&self) -> Option<&Project> {
        self.project.get_or_init(|| self.outline.complete(self.files)).as_ref().ok()
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn starts_afresh(&self) -> bool {
        let is_other = |old: &Project| self.project().is_none_or(|new| !old.has_same_packages(new));
        self.elm.project.as_ref().is_some_and(is_other)
    }

    /// Returns how many roots there are, and what is wrong with them. They have the first places.
    fn visit_roots(&self) -> Result<(usize, Vec<Diagnostic>), Error> {
        let roots = self.outline.own.roots(self.files)?;
        let keeps_old = !self.starts_afresh();
        let count = roots.modules.len();
        roots.modules.iter().for_each(|file| _ = self.found().place(file));
        rayon::scope(|scope| {
            for (place, file) in roots.modules.into_iter().enumerate() {
                scope.spawn(move |scope| self.visit(scope, place, file, keeps_old));
            }
        });
        Ok((count, roots.diagnostics))
    }

    fn visit<'s>(&'s self, scope: &rayon::Scope<'s>, place: usize, file: ModuleFile, keeps_old: bool) {
        let old = keeps_old.then(|| self.old(place, &file)).flatten();
        let module = self.read(file, old).map(|mut module| {
            let header = &text_of(self.elm, &module).syntax.header;
            let visit = |place, file| scope.spawn(move |scope| self.visit(scope, place, file, keeps_old));
            module.destinations = self.follow(module.file.package, header, visit);
            Box::new(module)
        });
        self.found().modules[place] = Some(module);
    }

    /// The module that `file` was in the last version.
    fn old(&self, place: usize, file: &ModuleFile) -> Option<ModuleId> {
        let lone_root = self.elm.lone_root.filter(|_| self.outline.own.is_one_file());
        let same = self.elm.by_name.get(&(file.package, file.name)).copied();
        same.filter(|&id| Some(id) != lone_root).or(lone_root.filter(|_| place == 0))
    }

    fn read(&self, file: ModuleFile, old: Option<ModuleId>) -> Result<Reached, Error> {
        let before = old.map(|id| (id, &self.elm.modules[id]));
        let is_needed = before.is_none_or(|(id, before)| {
            before.is_own && ((self.may_have_changed)(id) || before.file.path != file.path)
        });
        let project = self.project.get().and_then(|loaded| loaded.as_ref().ok()).unwrap_or(&self.outline.own);
        let text = match is_needed {
            true => read(project, self.files, &file, before.map(|(_, before)| &before.text))?,
            false => None,
        };
        Ok(Reached { file, old, text, destinations: Vec::new() })
    }

    /// Where the imports of `header` lead. `visit` is given each module that is new to the search.
    fn follow(
        &self,
        package: PackageId,
        header: &Header,
        visit: impl Fn(usize, ModuleFile),
    ) -> Vec<Destination<usize>> {
        let Some(project) = self.project() else { return Vec::new() };
        let names =
            || imports_of(header, project.packages[package].is_core()).map(|import| import.module.symbol);
        let known: Vec<Option<Destination<usize>>> = {
            let found = self.found();
            names().map(|name| found.imports.get(&(package, name)).cloned()).collect()
        };
        // It asks the disk, so it does not hold the lock. Two threads that both resolve a name agree.
        let resolve = |name: Symbol| {
            let destination = match project.resolve(self.files, package, name) {
                Imported::Module(file) => {
                    let (place, is_new) = self.found().place(&file);
                    if is_new {
                        visit(place, file);
                    }
                    Destination::Module(place)
                }
                Imported::Kernel => Destination::Opaque,
                Imported::Unresolved(unresolved) => Destination::Unresolved(unresolved),
            };
            self.found().imports.insert((package, name), destination.clone());
            destination
        };
        known.into_iter().zip(names()).map(|(known, name)| known.unwrap_or_else(|| resolve(name))).collect()
    }
}

impl Found {
    /// The place of `file`, and whether it is new.
    fn place(&mut self, file: &ModuleFile) -> (usize, bool) {
        let next = self.modules.len();
        let place = *self.places.entry((file.package, file.name)).or_insert(next);
        self.modules.resize_with(next.max(place + 1), || None);
        (place, place == next)
    }
}

/// The modules breadth first from the roots, so that no id, and no choice among errors, depends on the threads.
fn in_order(mut found: Found, roots: usize) -> Result<Vec<Reached>, Error> {
    let mut order: Vec<usize> = (0..roots).collect();
    let mut new_places: Vec<Option<usize>> =
        (0..found.modules.len()).map(|place| (place < roots).then_some(place)).collect();
    let mut modules = Vec::with_capacity(found.modules.len());
    while let Some(&next) = order.get(modules.len()) {
        let mut module = *found.modules[next].take().expect("every module that was found has been read")?;
        for destination in &mut module.destinations {
            if let Destination::Module(place) = destination {
                *place = *new_places[*place].get_or_insert_with(|| {
                    order.push(*place);
                    order.len() - 1
                });
            }
        }
        modules.push(module);
    }
    Ok(modules)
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
