//! What relations there are: their names, their columns, and a sentence about each.

/// Relations that belong together, as they do in one table of the manual.
pub struct Topic {
    pub title: &'static str,
    /// Whether they record how checking went, which a check that no edit will follow does not.
    pub needs_journal: bool,
    pub relations: &'static [Schema],
}

pub struct Schema {
    pub name: &'static str,
    pub columns: &'static [Column],
    /// What a row says, in Markdown, with a blank before it.
    pub doc: &'static str,
}

pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
}

/// What a column holds where it applies. Where it does not, it holds the empty text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Number,
    /// This and the next two tell where the place of the row starts.
    File,
    Line,
    Column,
    /// The stretch of source that the row is about, as one value.
    Place,
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Kind::Number | Kind::Line | Kind::Column)
    }

    pub fn is_of_place(self) -> bool {
        !matches!(self, Kind::Text | Kind::Number)
    }
}

impl Schema {
    pub fn says(&self) -> &'static str {
        self.doc.trim_start()
    }

    pub fn column_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.columns.iter().map(|column| column.name)
    }
}

/// The [`Schema`]s of a topic. A column holds text, unless it is marked `: Number` or named for a part of a place.
macro_rules! relations {
    ($($(#[doc = $doc:literal])+ $name:ident($($column:ident $(: $kind:ident)?),+ $(,)?);)+) => {
        &[$($crate::analysis::relation::Schema {
            name: stringify!($name),
            columns: &[$($crate::analysis::relation::Column {
                name: stringify!($column),
                kind: $crate::analysis::relation::kind!($column $(: $kind)?),
            }),+],
            doc: concat!($($doc),+),
        }),+]
    };
}
pub(crate) use relations;

macro_rules! kind {
    (file) => {
        $crate::analysis::relation::Kind::File
    };
    (line) => {
        $crate::analysis::relation::Kind::Line
    };
    (column) => {
        $crate::analysis::relation::Kind::Column
    };
    (place) => {
        $crate::analysis::relation::Kind::Place
    };
    ($name:ident) => {
        $crate::analysis::relation::Kind::Text
    };
    ($name:ident: $kind:ident) => {
        $crate::analysis::relation::Kind::$kind
    };
}
pub(crate) use kind;
