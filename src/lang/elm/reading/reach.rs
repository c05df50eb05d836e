//! Reads every module that the roots reach. A module's imports are followed as soon as it is parsed, on all cores.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::damage;
use super::starts::is_start;
use super::survey::{Reached, Whole, read};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::graph;
use crate::base::symbol::Symbol;
use crate::lang::Strictness;
use crate::lang::elm::project::{
    Imported, ModuleFile, Outline, PackageId, Project, Role, Unresolved, damaged, name_clash,
};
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
    /// The imports in the source folders that lead somewhere only under `elm-test`, with their errors without it.
    for_tests: FxHashMap<Symbol, Unresolved>,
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
    let (roots, mut diagnostics) = roots?;
    diagnostics.append(&mut project.diagnostics(files)?);

    let mut found = search.found.into_inner().unwrap_or_else(PoisonError::into_inner);
    let for_tests = std::mem::take(&mut found.for_tests);
    let mut modules = in_order(found, roots)?;
    if elm.options.strictness == Strictness::Compiler {
        diagnostics.extend(outsiders_clash(elm, &project, &modules));
    }
    if !for_tests.is_empty() {
        cut_test_imports(elm, &project, &for_tests, &mut modules);
    }
    cut_refused(elm, &mut modules);
    cut_cycles(&mut modules);
    Ok(Whole {
        has_lone_root: project.is_one_file(),
        has_test_imports: !for_tests.is_empty(),
        manifest: project.manifest.as_ref().and_then(|path| files.source(path).ok()),
        project,
        starts_afresh,
        diagnostics,
        modules,
    })
}

/// To the compiler, a file outside the source folders is the module that it says it is, and no other may be.
fn outsiders_clash(elm: &Elm, project: &Project, modules: &[Reached]) -> Option<Diagnostic> {
    let name = |module: &Reached| match text_of(elm, module).syntax.header.name {
        _ if module.file.is_named_by_path => module.file.name,
        name => name.map_or_else(|| Symbol::new("Main"), |name| name.symbol),
    };
    let own = || modules.iter().filter(|module| project.packages[module.file.package].is_own());
    own().filter(|module| !module.file.is_named_by_path).find_map(|outsider| {
        let other = own().find(|other| other.file != outsider.file && name(other) == name(outsider))?;
        Some(name_clash(&text_of(elm, outsider).source, name(outsider), &other.file.path))
    })
}

/// A module that `elm make` compiles too must do without what only tests can import.
fn cut_test_imports(
    elm: &Elm,
    project: &Project,
    for_tests: &FxHashMap<Symbol, Unresolved>,
    modules: &mut [Reached],
) {
    let mut is_compiled: Vec<bool> =
        modules.iter().map(|module| is_start(project, &module.file, text_of(elm, module))).collect();
    let mut open: Vec<usize> = (0..modules.len()).filter(|&place| is_compiled[place]).collect();
    while let Some(place) = open.pop() {
        let package = &project.packages[modules[place].file.package];
        if package.role != Role::Own {
            continue;
        }
        let imports = imports_of(&text_of(elm, &modules[place]).syntax.header, package.is_core());
        let names: Vec<Symbol> = imports.map(|import| import.module.symbol).collect();
        for (name, destination) in names.iter().zip(&mut modules[place].destinations) {
            if let Some(unresolved) = for_tests.get(name) {
                *destination = Destination::Unresolved(unresolved.clone());
            } else if let Destination::Module(next) = *destination
                && !std::mem::replace(&mut is_compiled[next], true)
            {
                open.push(next);
            }
        }
    }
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
        let module = self.read(file, old).and_then(|mut module| {
            let header = &text_of(self.elm, &module).syntax.header;
            let visit = |place, file| scope.spawn(move |scope| self.visit(scope, place, file, keeps_old));
            module.destinations = self.follow(module.file.package, header, visit);
            if let Some(project) = self.project() {
                damage::vet(project, &module)?;
            }
            Ok(Box::new(module))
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
            true => read(self.elm, project, self.files, &file, before.map(|(_, before)| &before.text)),
            false => Ok(None),
        };
        let text = text.map_err(|error| match &project.packages[file.package] {
            package if package.is_own() => error,
            package => damaged(&file.path, package.name, error.message()),
        })?;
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
            let mut imported = project.resolve(self.files, package, name);
            if let Imported::Unresolved(unresolved) = &imported
                && let Some(for_tests) = project.resolve_for_tests(self.files, package, name)
            {
                let is_found = matches!(for_tests, Imported::Module(_));
                let otherwise =
                    if is_found { unresolved.clone().outside_tests() } else { unresolved.clone() };
                self.found().for_tests.insert(name, otherwise);
                imported = for_tests;
            }
            let destination = match imported {
                Imported::Module(file) => {
                    let (place, is_new) = self.found().place(&file);
                    if is_new {
                        visit(place, file);
                    }
                    Destination::Module(place)
                }
                Imported::Kernel | Imported::Unknown => Destination::Opaque,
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
