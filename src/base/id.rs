//! Typed 32-bit ids, and the tables that they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A 32-bit index that can only be used on its own kind of table.
pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an [`Id`]. `Option` of it is 32 bits too.
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $crate::base::id::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl $name {
            /// For a constant.
            #[allow(dead_code, reason = "few kinds of id have any")]
            pub const fn at(index: u32) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index))
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(formatter, "{}({})", stringify!($name), self.0.get() - 1)
            }
        }
    };
}
pub(crate) use id;

/// A vector indexed by `I`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table<I, T> {
    rows: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(rows: Vec<T>) -> Self {
        Self { rows, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Rows: IntoIterator<Item = T>>(rows: Rows) -> Self {
        Vec::from_iter(rows).into()
    }
}

impl<I: Id, T> Table<I, T> {
    #[inline]
    pub fn push(&mut self, row: T) -> I {
        let id = self.next_id();
        self.rows.push(row);
        id
    }

    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.rows.len())
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn reserve(&mut self, more: usize) {
        self.rows.reserve(more);
    }

    /// Adds default rows until there are `len`.
    pub fn grow_to(&mut self, len: usize)
    where
        T: Default,
    {
        self.rows.resize_with(len.max(self.rows.len()), T::default);
    }

    pub fn truncate(&mut self, len: usize) {
        self.rows.truncate(len);
    }

    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    pub fn rows_mut(&mut self) -> &mut [T] {
        &mut self.rows
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.rows.len()).map(I::new)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.rows.iter().enumerate().map(|(index, row)| (I::new(index), row))
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.rows[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.rows[id.index()]
    }
}

/// A run of consecutive rows in a side table: how a tree node holds a list without owning an allocation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Run {
    pub start: u32,
    pub len: u32,
}

impl Run {
    /// Appends `items` to `table` and returns where they went.
    #[inline]
    pub fn append<T>(table: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Run {
        let start = table.len();
        table.extend(items);
        Run { start: start as u32, len: (table.len() - start) as u32 }
    }

    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    #[inline]
    pub fn of<T>(self, table: &[T]) -> &[T] {
        &table[self.range()]
    }
}

/// A table whose rows can be given up. A released row stays readable until [`Slots::recycle`], so that the report of
/// a step can still name what the step removed.
#[derive(Clone, Debug)]
pub struct Slots<I, T> {
    rows: Table<I, T>,
    released: Vec<I>,
    free: Vec<I>,
}

impl<I, T> Default for Slots<I, T> {
    fn default() -> Self {
        Slots { rows: Table::default(), released: Vec::new(), free: Vec::new() }
    }
}

impl<I: Id, T> Slots<I, T> {
    pub fn insert(&mut self, row: T) -> I {
        let Some(id) = self.free.pop() else { return self.rows.push(row) };
        self.rows[id] = row;
        id
    }

    /// The id that the next row to be inserted will get.
    pub fn vacancy(&self) -> I {
        self.free.last().copied().unwrap_or_else(|| self.rows.next_id())
    }

    pub fn release(&mut self, id: I) {
        self.released.push(id);
    }

    /// Lets later insertions take the released rows.
    pub fn recycle(&mut self) {
        self.free.append(&mut self.released);
    }
}

impl<I, T> std::ops::Deref for Slots<I, T> {
    type Target = Table<I, T>;

    fn deref(&self) -> &Table<I, T> {
        &self.rows
    }
}

impl<I, T> std::ops::DerefMut for Slots<I, T> {
    fn deref_mut(&mut self) -> &mut Table<I, T> {
        &mut self.rows
    }
}
