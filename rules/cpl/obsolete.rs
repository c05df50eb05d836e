//! Which statements an edit makes obsolete. A run starts from the names in doubt and looks their users up.

use ascent::ascent;

use crate::base::lookup::Lookup;
use crate::base::symbol::Symbol;
use crate::lang::cpl::program::Program;

ascent! {
    pub struct Obsolescence<'a>;

    /// Input. The statements, and the index of who declares and who uses each name: one row.
    relation program(Lookup<'a, Program>);
    /// Input. `doubted(name, position)`: just before `position`, a declaration of the name came, went or was retyped.
    relation doubted(Symbol, usize);
    /// `reaches(name, user)`: the statement at `user` mentions the name, and no declaration between hides the doubt.
    relation reaches(Symbol, usize);
    /// `redefined(user, name)`: the statement at `user` was checked with another type for the name, or with none.
    relation redefined(usize, Symbol);

    // [reaches] A name is in scope up to its next declaration, whose right-hand side still sees it.
    reaches(name, user) <--
        program(program), doubted(name, position), for user in program.users(*name, *position);

    // [redefined] The change stops here if the name has the type that it had, whichever declaration it now means.
    redefined(user, name) <--
        program(program), reaches(name, user),
        if let Some(outcome) = &program.statements[*user].outcome,
        if outcome.assumed.get(name) != program.type_of(*name, *user).as_ref();
}
