//! CPL's input relations. `rules/schema.rs` says what kept and given ones are.
//!
//! A statement goes by its position in the program. An [`Element`] is a type together with the order that it is in.

pub use crate::base::symbol::Symbol;
pub use crate::lang::cpl::ast::{Literal, NodeId, Operator};
pub use crate::lang::cpl::element::Element;
pub use crate::lang::cpl::link::{ClauseId, Form, RecursionId};
pub use crate::lang::cpl::types::Type;
use crate::rules::provider::schema;
pub use crate::rules::provider::{Facts, Found, Pattern, among};

schema! { $
    kept {
        // Between statements.

        /// The statement at `user` mentions `name`, and none from `position` up to it declares that name.
        sees(user: usize, name: Symbol, position: usize);
        /// The statement at `user` was last checked with `ty`, or with no type, for `name`.
        assumed(user: usize, name: Symbol, ty: Option<Type>);
        /// The declarations before `user` now give `name` the type `ty`, or none.
        declared(user: usize, name: Symbol, ty: Option<Type>);

        // Within a statement.

        /// `node` of `clause` has `ty` without any input: it is a constant, or a name whose type is written, comes
        /// from outside or is the latest approximation.
        leaf(clause: ClauseId, node: NodeId, ty: Element);
        /// `node` is input number `index` of `reader`.
        input(node: NodeId, reader: NodeId, index: u32);
        /// `form` says how the type of `node` comes from its inputs.
        form(node: NodeId, form: Form);
        /// `node` is the body of `recursion`.
        body(recursion: RecursionId, node: NodeId);
        /// Before this round, `ty` was the approximation to the type of that body.
        approximated(recursion: RecursionId, ty: Type);
        /// `clause` defines or mentions the name of `recursion`.
        mentions(clause: ClauseId, recursion: RecursionId);
    }

    given {
        /// Just before `position`, a declaration of `name` came, went or was retyped.
        doubted(name: Symbol, position: usize);
        /// `clause` is evaluated in this round.
        due(clause: ClauseId);
    }
}
