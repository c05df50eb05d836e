//! Which requirements an edit makes obsolete. A run starts from the exports that changed and looks their users up.
//!
//! A unit is a module or an instance of a generic procedure, and a need is one of its requirements.

use ascent::ascent;

use crate::base::lookup::Lookup;
use crate::base::symbol::Symbol;
use crate::lang::levy::step::Linked;

ascent! {
    pub struct Obsolescence<'a>;

    /// Input. The units that the version before had too, and which modules each can see: one row.
    relation linked(Lookup<'a, Linked<'a>>);
    /// Input. `reexported(module, name)`: an export of that name came, went or has another type.
    relation reexported(Symbol, Symbol);
    /// Input. `replaced(module)`: the module came or went, or its abstractions changed.
    relation replaced(Symbol);
    /// `redefined(unit, need, module)`: what the module offers for the need is not what it was.
    relation redefined(usize, usize, Symbol);
    /// `shaken(unit, group)`: a need of that group, whose needs share unknowns, is redefined.
    relation shaken(usize, usize);
    /// `read(unit, need)`: the need must be linked again, because its unknowns may come out otherwise.
    relation read(usize, usize);
    /// Input. `edited(module)`: its tokens changed, so its lists were made again.
    relation edited(Symbol);
    /// `reanalysed(unit, need)`: the need is in a group that the unit did not have, or has other modules to look into.
    relation reanalysed(usize, usize);

    // [replaced] Every need that looks into a module rests on its being there, and on its abstractions.
    redefined(unit, need, module) <--
        linked(linked), replaced(module), for (unit, need) in linked.needs_seeing(*module, None);

    // [redefined] A changed body changes no export, so it reaches no other module.
    redefined(unit, need, module) <--
        linked(linked), reexported(module, name), for (unit, need) in linked.needs_seeing(*module, Some(*name));

    // [read] One choice of overload can decide all the others of its group.
    shaken(unit, linked.group_of(*unit, *need)) <-- linked(linked), redefined(unit, need, _);
    read(unit, need) <--
        linked(linked), shaken(unit, group), for need in linked.members(*unit, *group), !redefined(unit, need, _);

    // [reanalysed] An edit reaches the rest of its own module through the symbol table, free variables and `uses`.
    reanalysed(unit, need) <--
        linked(linked), edited(module), for (unit, need) in linked.unlinked_in(*module),
        !shaken(unit, linked.group_of(unit, need));
}
