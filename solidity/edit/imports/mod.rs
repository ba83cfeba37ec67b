//! What edits need to know about imports: where a name can come from, how to write the import, and whether one is used.

mod exporters;
mod uses;
mod writing;

pub use exporters::{exported, exporters, has_only_directives};
pub use uses::{clashes_in_importer, is_needed, is_passed_on, local_name_at};
pub use writing::{add_import, can_import, import_path, named_import, path_literal, quoted_like};
