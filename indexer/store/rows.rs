//! The rows of one file, on their way from the threads that derive them to the one that writes.

use rusqlite::ToSql;
use rusqlite::types::Assign;
use std::borrow::Cow;

macro_rules! tables {
    ($($table:ident = $name:literal,)*) => {
        /// The tables of `schema.sql` whose first column is `file`.
        #[derive(Clone, Copy)]
        pub enum Table { $($table,)* }

        pub(super) const TABLES: &[&str] = &[$($name,)*];
    };
}

tables! {
    Source = "raw_source",
    Build = "raw_build",
    Problem = "raw_problem",
    Import = "raw_import",
    Node = "raw_node",
    Selector = "raw_selector",
    Doc = "raw_doc",
    Mapping = "raw_mapping",
    Inherit = "raw_inherit",
    Override = "raw_override",
    Overridden = "raw_overridden",
    Using = "raw_using",
    Slot = "raw_slot",
    Gas = "raw_gas",
    Ref = "raw_ref",
    Call = "raw_call",
    Value = "raw_value",
    Namespace = "raw_namespace",
    Effect = "raw_effect",
    Entry = "raw_entry",
    EntryEffect = "raw_entry_effect",
    EntryCall = "raw_entry_call",
}

pub enum Cell<'a> {
    Null,
    Integer(i64),
    Text(Cow<'a, str>),
    Blob(Box<[u8]>),
}

pub struct Rows<'a> {
    file: i64,
    /// For each table, the cells of its rows, one row after another.
    pub(super) cells: [Vec<Cell<'a>>; TABLES.len()],
}

impl<'a> Rows<'a> {
    pub fn new(file: i64) -> Self {
        Rows { file, cells: Default::default() }
    }

    /// `row` has the table's columns after `file`, in order. Of two rows with one key, the first is kept.
    pub fn add<const N: usize>(&mut self, table: Table, row: [Cell<'a>; N]) {
        self.cells[table as usize].push(Cell::Integer(self.file));
        self.cells[table as usize].extend(row);
    }
}

/// The cells of a row, from values of several types.
#[macro_export]
macro_rules! row {
    ($($value:expr),* $(,)?) => { [$($crate::store::Cell::from($value)),*] };
}

macro_rules! cell_from {
    ($variant:ident: $($type:ty),*) => {
        $(impl<'a> From<$type> for Cell<'a> {
            fn from(value: $type) -> Self {
                Cell::$variant(value.into())
            }
        })*
    };
}

cell_from!(Integer: i64, u32, u8, bool);
cell_from!(Text: &'a str, String);
cell_from!(Blob: Vec<u8>);

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::Null, Into::into)
    }
}

impl ToSql for Cell<'_> {
    fn to_sql(&self, parameter: Assign) -> rusqlite::Result<()> {
        match self {
            Cell::Null => parameter.assign_null(),
            Cell::Integer(number) => parameter.assign_int(*number),
            Cell::Text(text) => parameter.assign_transient_text(text),
            Cell::Blob(bytes) => parameter.assign_transient_blob(bytes),
        }
    }
}
