//! What edits need to know about imports: where a name can come from, how to write the import, and whether one is used.

mod exporters;
mod uses;
mod writing;

pub use exporters::{Rank, exported, exporters, has_only_directives, is_test_support};
pub use uses::{clashes_in_importer, is_needed, is_passed_on, local_name_at};
pub use writing::{
    NewImports, add_import, add_imports, can_import, import_path, named_import, path_literal, quoted_like,
};
