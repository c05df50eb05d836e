//! Which requirements an edit makes obsolete. A run starts from the exports that changed and looks their users up.

use super::schema::*;

rules! {
    Obsolescence: kept(looks_into, asks, member, unlinked) given(reexported, replaced, edited);

    /// `redefined(unit, need, module)`: what the module offers for the need is not what it was.
    relation redefined(usize, usize, Symbol);
    /// `shaken(unit, group)`: a need of that group is redefined.
    relation shaken(usize, usize);
    /// `read(unit, need)`: the need must be linked again, because its unknowns may come out otherwise.
    relation read(usize, usize);
    /// `reanalysed(unit, need)`: the need is in a group that the unit did not have, or has other modules to look into.
    relation reanalysed(usize, usize);

    // [replaced]
    redefined(unit, need, module) <-- replaced(module), looks_into(unit, need, module);

    // [redefined] A changed body changes no export, so it reaches no other module.
    redefined(unit, need, module) <-- reexported(module, name), asks(unit, need, module, name);

    // [shaken] One choice of overload can decide all the others of its group...
    shaken(unit, group) <-- redefined(unit, need, _), member(unit, need, group);

    // [read] ...so they all go.
    read(unit, need) <-- shaken(unit, group), member(unit, need, group), !redefined(unit, need, _);

    // [reanalysed] An edit reaches the rest of its own module through the symbol table, free variables and `uses`.
    reanalysed(unit, need) <--
        edited(module), unlinked(unit, need, module), member(unit, need, group), !shaken(unit, group);
}
