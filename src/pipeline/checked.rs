//! A checked program in the user's names, places and notation.

use rayon::prelude::*;

use super::Place;
use super::context::{Context, Log};
use super::front_end::{Declaration, Wording};
use crate::analysis::{Definition, Use};
use crate::base::source::Location;
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::engine::term::Body;
use crate::engine::{CoreProgram, DefId, Engine, Site, Target};
use crate::rules::schema::UnitId;
use crate::types::{Arena, Scheme, TypeId};

pub struct Checked<'a, F: Wording> {
    pub context: Context<'a, F>,
    pub engine: &'a Engine,
}

impl<F: Wording> Clone for Checked<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F: Wording> Copy for Checked<'_, F> {}

impl<'a, F: Wording> Checked<'a, F> {
    /// Does `work` on each of `items`, on all cores. No lookup is written down.
    pub fn each<Item: Sync, T: Send>(
        self,
        items: &[Item],
        work: impl Fn(Checked<'_, F>, &Item) -> T + Sync,
    ) -> Vec<T> {
        let Checked { context: Context { front, aliases, units, .. }, engine } = self;
        let run = |item| {
            work(Checked { context: Context { front, aliases, units, log: &Log::default() }, engine }, item)
        };
        items.par_iter().with_max_len(1).map(run).collect()
    }

    pub fn program(self) -> &'a CoreProgram {
        &self.engine.program
    }

    pub fn body(self, def: DefId) -> Option<&'a Body> {
        self.engine.program.body(def)
    }

    /// It also answers for a name that the last step removed.
    pub fn name(self, target: Target) -> Name {
        self.name_within(self.context.owner(target.def), self.context.units.name(target))
    }

    pub fn unit_name(self, unit: UnitId) -> Name {
        self.name_within(unit, self.context.unit(unit).declaration.name())
    }

    fn name_within(self, unit: UnitId, name: Option<Symbol>) -> Name {
        let module = F::scope_name(self.context, self.context.units[unit].scope);
        let name = name.map_or(F::Declaration::NAMELESS, Symbol::as_str).to_owned();
        Name { module: module.map(|module| module.to_string()), name }
    }

    /// Whether `def` is one of the program's own values, rather than a library's or a constructor.
    pub fn is_own(self, def: DefId) -> bool {
        let unit = &self.context.units[self.context.owner(def)];
        unit.is_own && unit.declaration.is_value()
    }

    /// The program's own units, by scope and then in source order.
    pub fn own_units(self) -> impl Iterator<Item = UnitId> {
        let scopes = self.context.front.own_scopes().into_iter();
        scopes.flat_map(move |scope| self.context.contents(scope)).map(|(unit, _)| unit)
    }

    /// The program's own definitions, in the order in which they are listed.
    pub fn own_definitions(self) -> Vec<DefId> {
        let units = self.own_units().map(|unit| &self.context.units[unit]);
        units
            .filter(|unit| unit.declaration.is_listed())
            .flat_map(|unit| &unit.defs)
            .map(|&(_, def)| def)
            .collect()
    }

    /// The names that `def` defines, with their types.
    pub fn definitions(self, def: DefId) -> impl Iterator<Item = Definition> {
        self.program().parts(def).filter_map(move |target| {
            Some(Definition {
                name: self.name(target),
                type_text: F::written_type(self, target).unwrap_or_default(),
                annotated: self.program().signature(target).is_declared,
                location: self.context.locate(F::name_place(self.context, target)?),
                extent: self.extent(def),
            })
        })
    }

    /// The uses of top-level definitions in `def`, in source order.
    pub fn uses(self, def: DefId) -> Vec<Use> {
        let program = self.program();
        let used = |user| {
            Some(Use { used: self.name(program.target(user)?), location: self.locate(program.site(user)) })
        };
        let mut uses: Vec<Use> = program.uses_in(def).filter_map(used).collect();
        uses.sort_by_key(|found| found.location.span);
        uses
    }

    pub fn place(self, site: Site) -> Place {
        F::stand_in(self, site).unwrap_or_else(|| {
            let unit = self.context.owner(site.def);
            let lowering = self.context.unit(unit).lowering().expect("a unit with terms has been lowered");
            Place { unit, span: lowering.spans[site.term] }
        })
    }

    pub fn locate(self, site: Site) -> Location {
        self.context.locate(self.place(site))
    }

    /// The whole declaration of `def`.
    pub fn extent(self, def: DefId) -> Location {
        self.context.extent(self.context.owner(def))
    }

    /// The text at `site`, cut short if it is more than a few words.
    pub fn atom(self, site: Site) -> String {
        const LONGEST: usize = 60;
        let location = self.locate(site);
        let line = location.text().lines().next().unwrap_or_default();
        match line.char_indices().nth(LONGEST) {
            None if line.len() == location.text().len() => line.to_owned(),
            cut => format!("{} …", line[..cut.map_or(line.len(), |(offset, _)| offset)].trim_end()),
        }
    }

    /// Prints `roots` as they would be written in `def`, with one name for each variable in all of them.
    pub fn print(self, def: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        F::print(self.context, self.context.owner(def), types, roots)
    }

    pub fn print_one(self, def: DefId, types: &Arena, root: TypeId) -> String {
        self.print(def, types, &[root]).concat()
    }

    pub fn print_scheme(self, def: DefId, scheme: &Scheme) -> String {
        self.print_one(def, scheme, scheme.root())
    }

    /// The type that the users of `target` see.
    pub fn type_text(self, target: Target) -> Option<String> {
        Some(self.print_scheme(target.def, self.program().scheme(target)?))
    }
}
