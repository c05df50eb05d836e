//! Which statements an edit makes obsolete. A run starts from the names in doubt and looks their users up.

use super::schema::*;

rules! {
    Obsolescence: kept(sees, assumed, declared) given(doubted);

    /// `reaches(name, user)`: the doubt about `name` reaches the statement at `user`.
    relation reaches(Symbol, usize);
    /// `redefined(user, name)`: the statement at `user` was checked with another type for the name, or with none.
    relation redefined(usize, Symbol);

    // [reaches] A name is in scope up to its next declaration, whose right-hand side still sees it.
    reaches(name, user) <-- doubted(name, position), sees(user, name, position);

    // [redefined] The change stops here if the name has the type that it had, whichever declaration it now means.
    redefined(user, name) <--
        reaches(name, user), assumed(user, name, before), declared(user, name, after), if before != after;
}
