//! The input relations of Levy's modules. `rules/schema.rs` says what kept and given ones are.
//!
//! A unit is a module or an instance of a generic procedure, and a need is one of its requirements. While a group of
//! needs is being linked they are its imports, and those, their candidates, unknowns and types are all numbers.

pub use crate::base::symbol::Symbol;
use crate::rules::provider::schema;
pub use crate::rules::provider::{Facts, Found, Pattern, among, rows};

schema! { $
    kept {
        /// The `need` of `unit` rests on `module` being there, and on its abstractions.
        looks_into(unit: usize, need: usize, module: Symbol);
        /// It could be met by an export of `module` that is called `name`.
        asks(unit: usize, need: usize, module: Symbol, name: Symbol);
        /// It is in `group`, whose needs share unknowns.
        member(unit: usize, need: usize, group: usize);
        /// `unit` belongs to `module`, and the group of `need` has no outcome to keep.
        unlinked(unit: usize, need: usize, module: Symbol);
    }

    given {
        /// An export of `module` that is called `name` came, went or has another type.
        reexported(module: Symbol, name: Symbol);
        /// `module` came or went, or its abstractions changed.
        replaced(module: Symbol);
        /// The tokens of `module` changed, so its lists were made again.
        edited(module: Symbol);

        /// `import` is in the group at hand.
        import(import: usize);
        /// `import`, taken alone, unifies with `candidate`.
        fits(import: usize, candidate: usize);
        /// `import` has `unknown` in it, and so has another.
        mentions(import: usize, unknown: usize);
        /// If `import` means `candidate`, then `unknown` is `ty`, or with `None` is still open in some part.
        gives(import: usize, unknown: usize, candidate: usize, ty: Option<usize>);
    }
}
