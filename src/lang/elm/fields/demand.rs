//! Which definitions need the types of their terms. Typing one again costs as much as checking it, and most have nothing
//! to do with records. This errs on the side of typing.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::term::{Body, Term};
use crate::lang::elm::Checked;
use crate::lang::elm::project::Role;
use crate::lang::elm::world::{Module, Unit};
use crate::rules::schema::{DefId, Site};
use crate::types::{Aliases, Arena, Head, Node};

/// The values of elm/core that look at all of their arguments. The built-in one has no bodies that would tell.
const INSPECTORS: [&str; 5] = ["Basics.eq", "Basics.neq", "List.member", "Debug.toString", "Debug.log"];

/// The same in the kernel code of the `elm` packages. Any other kernel code may look at anything.
const KERNEL_INSPECTORS: [&str; 4] = ["Utils.equal", "Utils.notEqual", "Debug.toString", "Debug.log"];

#[derive(Default)]
pub struct Demand {
    /// The values of libraries that may look at all that they are given, although no body shows that.
    pub inspectors: FxHashSet<DefId>,
    /// The polymorphic values whose instances matter: they may hand a value to an inspector, or have an open record.
    traced: FxHashSet<DefId>,
}

impl Demand {
    pub fn new(checked: Checked<'_>, modules: &[&Module]) -> Demand {
        let (world, program) = (checked.context, checked.program());
        let mut demand = Demand::default();
        let mut users: FxHashMap<DefId, Vec<DefId>> = FxHashMap::default();
        let mut open = Vec::new();
        for &module in modules {
            for (_, unit) in world.contents(module.id).filter(|(_, unit)| unit.lowering().is_some()) {
                for &(_, def) in &unit.defs {
                    let Some(scheme) =
                        program.scheme(def.into()).filter(|scheme| !is_ground(scheme.node(scheme.root())))
                    else {
                        continue;
                    };
                    if scheme.extensions(world.aliases).any(|rest| !is_ground(scheme.node(rest))) {
                        demand.traced.insert(def);
                    }
                    if !unit.is_own && unit.declaration.is_value() && is_inspector(checked, module, unit, def)
                    {
                        demand.inspectors.insert(def);
                        open.push(def);
                    } else if has_inspecting_kernel(checked, module, def) {
                        open.push(def);
                    }
                    for used in telling_uses(checked, def) {
                        users.entry(used).or_default().push(def);
                    }
                }
            }
        }
        while let Some(def) = open.pop() {
            demand.traced.insert(def);
            open.extend(users.remove(&def).into_iter().flatten());
        }
        demand
    }

    pub fn traces(&self, def: DefId) -> bool {
        self.traced.contains(&def)
    }

    pub fn needs_types(&self, checked: Checked<'_>, module: &Module, def: DefId) -> bool {
        let Some(body) = checked.body(def) else { return false };
        let has_fields = |term: &Term| matches!(term, Term::Label(_) | Term::Accessor(_) | Term::Known(_));
        match module.is_own {
            true => {
                body.terms.rows().iter().any(has_fields)
                    || has_records(&body.types, checked.context.aliases)
                    || self.traces(def)
                    || telling_uses(checked, def).any(|used| self.traces(used))
            }
            false => self.traces(def),
        }
    }
}

fn is_ground(node: Node) -> bool {
    matches!(node, Node::Applied { ground: true, .. })
}

/// Whether a record is written in `types`, or an alias that extends one.
pub fn has_records(types: &Arena, aliases: &Aliases) -> bool {
    types.nodes().iter().any(|node| match *node {
        Node::Applied { head: Head::Alias(alias), .. } => !aliases[alias].extended.is_empty(),
        Node::Applied { head, .. } => head == Head::Record,
        _ => false,
    })
}

/// What `def` uses, without a comparison with a literal, as in `n == 0`, which can be about no record.
fn telling_uses(checked: Checked<'_>, def: DefId) -> impl Iterator<Item = DefId> {
    let used = move |term| Some(checked.program().used_at(Site { def, term })?.def);
    let with_literals = |body: &Body| -> Vec<_> {
        let is_literal = |term| matches!(body.terms[term], Term::Primitive(_));
        let comparisons = body.terms.rows().iter().filter_map(|term| match *term {
            Term::Infix { left, operator, right } if is_literal(left) || is_literal(right) => Some(operator),
            _ => None,
        });
        let is_equality = |def| matches!(checked.context.names(def)[0].as_str(), "eq" | "neq");
        let mut operators: Vec<_> =
            comparisons.filter(|&operator| used(operator).is_some_and(is_equality)).collect();
        operators.sort_unstable();
        operators
    };
    let (uses, idle) =
        checked.body(def).map_or((&[][..], Vec::new()), |body| (body.uses.rows(), with_literals(body)));
    uses.iter().filter(move |term| idle.binary_search(term).is_err()).filter_map(move |&term| used(term))
}

fn is_inspector(checked: Checked<'_>, module: &Module, unit: &Unit, def: DefId) -> bool {
    let Some(project) = &checked.context.front.project else { return true };
    let package = &project.packages[module.file.package];
    let name = (module.name().as_str(), unit.defs[0].0.as_str());
    let is_listed = package.is_core() && INSPECTORS.iter().any(|listed| listed.split_once('.') == Some(name));
    let is_known =
        checked.body(def).is_some() && unit.problems().is_empty() && !checked.engine.is_faulty(def);
    is_listed || (!is_known && package.role == Role::Dependency)
}

fn has_inspecting_kernel(checked: Checked<'_>, module: &Module, def: DefId) -> bool {
    let mut terms = checked
        .body(def)
        .filter(|_| module.scope.allows_kernel)
        .into_iter()
        .flat_map(|body| body.terms.iter());
    terms.any(|(term, kind)| {
        matches!(kind, Term::Unknown) && is_inspecting_kernel(checked, module, Site { def, term })
    })
}

pub fn is_inspecting_kernel(checked: Checked<'_>, module: &Module, site: Site) -> bool {
    let is_inspector =
        |name: &str| KERNEL_INSPECTORS.contains(&name) || !module.home.as_str().starts_with("elm/");
    module.scope.allows_kernel
        && checked.locate(site).text().strip_prefix("Elm.Kernel.").is_some_and(is_inspector)
}
