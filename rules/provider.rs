//! Lets a rule join with a relation that lives in one of the checker's own indexes.
//!
//! Ascent cannot delete a fact, and loading all facts for each run would cost what the program weighs. So a *kept*
//! relation is never loaded. For the goal `read(reader, variable)` with `variable` known, Ascent asks its index on
//! the second column, and the index here passes the question on as the pattern `(None, Some(variable))`.

use std::iter::Once;
use std::marker::PhantomData;

use ascent::internal::{RelIndexRead, RelIndexReadAll, RelIndexWrite, ToRelIndex};
use smallvec::SmallVec;

/// A relation of the schema.
pub trait Relation: 'static {
    type Row: Row;
}

/// A tuple of columns.
pub trait Row: Clone + 'static {
    /// The same tuple, with `None` for each column that may be anything.
    type Pattern: Default;
}

/// The columns of a row of `R` that are known.
pub type Pattern<R> = <<R as Relation>::Row as Row>::Pattern;

/// Takes each row of `R` that is found.
pub type Found<'a, R> = &'a mut dyn FnMut(<R as Relation>::Row);

/// Something that keeps the relation `R`.
pub trait Facts<R: Relation> {
    /// Hands over every row that fits `pattern`. It may hand over others too, which are then filtered out, so an
    /// implementation need only use the columns for which it has an index.
    fn find(&self, pattern: Pattern<R>, found: Found<'_, R>);
}

/// Every row of `R`.
pub fn all<R: Relation>(facts: &(impl Facts<R> + ?Sized)) -> Vec<R::Row> {
    let mut rows = Vec::new();
    facts.find(Default::default(), &mut |row| rows.push(row));
    rows
}

/// The value of a column if it is `known`, and otherwise `all` that it could have.
pub fn among<Column>(
    known: Option<Column>,
    all: impl Iterator<Item = Column>,
) -> impl Iterator<Item = Column> {
    let count = if known.is_some() { 0 } else { usize::MAX };
    known.into_iter().chain(all.take(count))
}

/// The rows of a relation with one column.
pub fn rows<Column>(column: impl IntoIterator<Item = Column>) -> Vec<(Column,)> {
    column.into_iter().map(|value| (value,)).collect()
}

/// A row, divided into the columns whose bits are in `KEY` and the others.
pub trait Split<const KEY: u8>: Row {
    type Key: Clone + PartialEq + 'static;
    type Rest: Clone + 'static;

    fn split(self) -> (Self::Key, Self::Rest);
    fn pattern(key: Self::Key) -> Self::Pattern;
}

/// Implements [`Row`] for one tuple, and [`Split`] for each subset of its columns.
macro_rules! row {
    ($($all:ident $place:tt),*) => {
        impl<$($all: Clone + 'static),*> Row for ($($all,)*) {
            type Pattern = ($(Option<$all>,)*);
        }
        row!(@divide [$($all)*] [$($all $place)*] [] []);
    };
    (@divide $all:tt [$next:ident $place:tt $($later:tt)*] [$($key:tt)*] [$($rest:tt)*]) => {
        row!(@divide $all [$($later)*] [$($key)* $next $place] [$($rest)*]);
        row!(@divide $all [$($later)*] [$($key)*] [$($rest)* $next $place]);
    };
    (@divide [$($all:ident)*] [] [$($key:ident $key_place:tt)*] [$($rest:ident $rest_place:tt)*]) => {
        impl<$($all: Clone + PartialEq + 'static),*> Split<{ 0 $(| 1 << $key_place)* }> for ($($all,)*) {
            type Key = ($($key,)*);
            type Rest = ($($rest,)*);

            fn split(self) -> (Self::Key, Self::Rest) {
                (($(self.$key_place,)*), ($(self.$rest_place,)*))
            }

            #[allow(non_snake_case, unused_mut, reason = "columns go by their types' names, and there may be none")]
            fn pattern(($($key,)*): Self::Key) -> Self::Pattern {
                let mut pattern = Self::Pattern::default();
                $(pattern.$key_place = Some($key);)*
                pattern
            }
        }
    };
}

row!(A 0);
row!(A 0, B 1);
row!(A 0, B 1, C 2);
row!(A 0, B 1, C 2, D 3);
row!(A 0, B 1, C 2, D 3, E 4, F 5);

/// Who keeps `R`. Ascent builds a program by `Default`, and `over` fills this in before anything can run.
pub type Keeper<'a, R> = Option<&'a dyn Facts<R>>;

/// What Ascent takes for the index of `R` on the columns in `KEY`. It holds nothing.
pub struct Index<R, const KEY: u8>(PhantomData<R>);

impl<R, const KEY: u8> Default for Index<R, KEY> {
    fn default() -> Self {
        Index(PhantomData)
    }
}

pub struct Reader<'a, R: Relation, const KEY: u8>(&'a dyn Facts<R>);

impl<'k, R: Relation, const KEY: u8> ToRelIndex<Keeper<'k, R>> for Index<R, KEY> {
    type RelIndex<'a>
        = Reader<'a, R, KEY>
    where
        'k: 'a;
    type RelIndexWrite<'a>
        = Self
    where
        'k: 'a;

    fn to_rel_index<'a>(&'a self, keeper: &'a Keeper<'k, R>) -> Reader<'a, R, KEY> {
        Reader(keeper.expect("a program with kept relations is made by `over`"))
    }

    fn to_rel_index_write<'a>(&'a mut self, _: &'a mut Keeper<'k, R>) -> Self {
        Self::default()
    }
}

type Key<R, const KEY: u8> = <<R as Relation>::Row as Split<KEY>>::Key;
type Rest<R, const KEY: u8> = <<R as Relation>::Row as Split<KEY>>::Rest;

impl<R: Relation<Row: Split<KEY>>, const KEY: u8> RelIndexWrite for Index<R, KEY> {
    type Key = Key<R, KEY>;
    type Value = Rest<R, KEY>;

    fn index_insert(&mut self, _: Self::Key, _: Self::Value) {
        unreachable!("a kept relation has no rows to load");
    }
}

impl<'a, R: Relation<Row: Split<KEY>>, const KEY: u8> RelIndexRead<'a> for Reader<'_, R, KEY> {
    type Key = Key<R, KEY>;
    type Value = Rest<R, KEY>;
    type IteratorType = smallvec::IntoIter<[Self::Value; 4]>;

    fn index_get(&'a self, wanted: &Self::Key) -> Option<Self::IteratorType> {
        let mut rows = SmallVec::new();
        self.0.find(R::Row::pattern(wanted.clone()), &mut |row| {
            let (key, rest) = row.split();
            if key == *wanted {
                rows.push(rest);
            }
        });
        Some(rows.into_iter())
    }

    /// Of the first two goals of a rule Ascent starts from the smaller, and that must never be a kept relation.
    fn len_estimate(&'a self) -> usize {
        usize::MAX
    }
}

impl<'a, R: Relation<Row: Split<KEY>>, const KEY: u8> RelIndexReadAll<'a> for Reader<'_, R, KEY> {
    type Key = Key<R, KEY>;
    type Value = Rest<R, KEY>;
    type ValueIteratorType = Once<Self::Value>;
    type AllIteratorType = std::vec::IntoIter<(Self::Key, Once<Self::Value>)>;

    fn iter_all(&'a self) -> Self::AllIteratorType {
        let rows = all(self.0).into_iter().map(Split::split);
        rows.map(|(key, rest)| (key, std::iter::once(rest))).collect::<Vec<_>>().into_iter()
    }
}

/// The five macros that Ascent calls for a relation marked `#[ds(kept: RELATION, LIFETIME)]`.
pub mod kept {
    macro_rules! rel_codegen {
        ($($anything:tt)*) => {};
    }
    macro_rules! rel {
        ($name:ident, $row:ty, $($rest:tt)*) => {
            [$row; 0]
        };
    }
    macro_rules! rel_ind_common {
        ($name:ident, $row:ty, $indexes:tt, ser, ($relation:ty, $life:lifetime)) => {
            $crate::rules::provider::Keeper<$life, $relation>
        };
    }
    macro_rules! rel_ind {
        ($name:ident, $row:ty, $indexes:tt, ser, ($relation:ty, $life:lifetime), [$($column:tt),*], $($rest:tt)*) => {
            $crate::rules::provider::Index<$relation, { 0 $(| 1 << $column)* }>
        };
    }
    macro_rules! rel_full_ind {
        ($name:ident, ($($column:ty),* $(,)?), $indexes:tt, ser, ($relation:ty, $life:lifetime), $($rest:tt)*) => {
            $crate::rules::provider::Index<$relation, { (1 << [$(size_of::<$column>()),*].len()) - 1 }>
        };
    }
    pub(crate) use {rel, rel_codegen, rel_full_ind, rel_ind, rel_ind_common};
}

/// Declares the input relations, and defines [`rules!`], through which a rule file names those that it reads:
///
/// ```text
/// rules! {
///     Closure: kept(binds, read) given(deemed);
///     ...derived relations and rules...
/// }
/// ```
///
/// That is an Ascent program called `Closure`. `Closure::over(facts)` makes one that looks `binds` and `read` up in
/// `facts`, and the rows of `deemed` go into its field of that name before `run`.
///
/// The first argument is a dollar sign, which a macro cannot otherwise write into the macro that it defines.
macro_rules! schema {
    ($d:tt kept { $($(#[$kept_doc:meta])* $kept:ident($($kept_column:ident: $kept_type:ty),*);)* }
           given { $($(#[$given_doc:meta])* $given:ident($($given_column:ident: $given_type:ty),*);)* }) => {
        $(
            $(#[$kept_doc])*
            #[allow(non_camel_case_types, reason = "a relation has one name, in rules and in Rust")]
            pub enum $kept {}

            impl $crate::rules::provider::Relation for $kept {
                type Row = ($($kept_type,)*);
            }
        )*

        /// Rows of the kept relations, written by hand.
        #[cfg(test)]
        #[derive(Default)]
        pub struct Written {
            $(pub $kept: Vec<($($kept_type,)*)>,)*
        }

        $(
            #[cfg(test)]
            impl Facts<$kept> for Written {
                fn find(&self, _: Pattern<$kept>, found: Found<'_, $kept>) {
                    self.$kept.iter().cloned().for_each(found);
                }
            }
        )*

        macro_rules! rules {
            ($d program:ident: given($d($d input:ident),*); $d($d body:tt)*) => {
                rules!(@declare [] [$d($d input)*] { pub struct $d program; $d($d body)* });
            };
            ($d program:ident: kept($d($d name:ident),*) given($d($d input:ident),*); $d($d body:tt)*) => {
                rules!(@declare [$d($d name 'facts)*] [$d($d input)*] { pub struct $d program<'facts>; $d($d body)* });

                impl<'facts> $d program<'facts> {
                    /// The program, with its kept relations in `facts` and no rows given yet.
                    pub fn over(facts: &'facts (impl $d(Facts<$d name> +)* Sized)) -> Self {
                        pastey::paste! { Self { $d([<__ $d name _ind_common>]: Some(facts),)* ..Self::default() } }
                    }
                }
            };
            $(
                (@declare [$kept $d life:lifetime $d($d later:tt)*] $d inputs:tt { $d($d program:tt)* }) => {
                    rules!(@declare [$d($d later)*] $d inputs {
                        $d($d program)*
                        #[ds($crate::rules::provider::kept: $kept, $d life)]
                        relation $kept($($kept_type),*);
                    });
                };
            )*
            $(
                (@declare [] [$given $d($d later:tt)*] { $d($d program:tt)* }) => {
                    rules!(@declare [] [$d($d later)*] {
                        $d($d program)*
                        $(#[$given_doc])*
                        relation $given($($given_type),*);
                    });
                };
            )*
            (@declare [] [] { $d($d program:tt)* }) => {
                ascent::ascent! { $d($d program)* }
            };
        }
        pub(super) use rules;
    };
}
pub(crate) use schema;
