//! Which rows of an earlier index rest on some declarations, and how they follow when those move.

use super::previous::Existing;
use anyhow::Result;
use rusqlite::Connection;
use rusqlite::functions::FunctionFlags;
use rustc_hash::FxHashSet;
use solidx::Source;
use solidx::syntax::compare::Moves;

/// A file's id, and an offset in it.
pub type Place = (i64, u32);

/// Each pair of columns that points into another file: the table, the file, the offset, and whether they are in its key.
const POINTERS: [(&str, &str, &str, bool); 15] = [
    ("raw_ref", "target_file", "target_offset", false),
    ("raw_call", "callee_file", "callee_offset", false),
    ("raw_inherit", "base_file", "base_offset", false),
    ("raw_override", "base_file", "base_offset", true),
    ("raw_overridden", "member_file", "member_offset", true),
    ("raw_using", "function_file", "function_offset", true),
    ("raw_slot", "variable_file", "variable_offset", false),
    ("raw_namespace", "struct_file", "struct_offset", false),
    ("raw_namespace", "accessor_file", "accessor_offset", false),
    ("raw_effect", "target_file", "target_offset", false),
    ("raw_entry", "function_file", "function_offset", false),
    ("raw_entry_effect", "target_file", "target_offset", false),
    ("raw_entry_effect", "site_file", "site", false),
    ("raw_entry_call", "target_file", "target_offset", false),
    ("raw_entry_call", "site_file", "site", false),
];

impl Existing {
    /// `sql` gets the places as the table `given(file, offset)`.
    fn starting_from(&self, places: &[Place], sql: &str) -> Result<Vec<Place>> {
        let Existing::Index(connection) = self else { return Ok(Vec::new()) };
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let sql =
            format!("WITH RECURSIVE given(file, offset) AS (SELECT value ->> 0, value ->> 1 FROM json_each(?)) {sql}");
        let mut statement = connection.prepare(&sql)?;
        Ok(statement.query_map([serde_json::to_string(places)?], |row| row.try_into())?.collect::<Result<_, _>>()?)
    }

    /// These functions, and all that may run them, directly or not: by name, or by taking them as a value.
    pub fn with_callers(&self, functions: &[Place]) -> Result<Vec<Place>> {
        let sql = ", found(file, offset) AS (
                SELECT * FROM given
                UNION SELECT file, offset FROM raw_effect WHERE cause = 'overload'
                UNION SELECT c.file, c.caller FROM found f
                      JOIN raw_call c ON c.callee_file = f.file AND c.callee_offset = f.offset WHERE c.caller NOTNULL
                UNION SELECT n.file, n.offset FROM found f
                      JOIN raw_node g ON g.file = f.file AND g.offset = f.offset AND g.kind = 'function'
                      JOIN raw_ref r ON r.target_file = f.file AND r.target_offset = f.offset AND r.access = 0
                      JOIN raw_node n ON n.file = r.file AND n.offset <= r.offset AND r.offset < n.end AND n.has_body
                      WHERE NOT EXISTS (SELECT 1 FROM raw_call c WHERE c.file = r.file AND c.offset = r.offset)
                      AND n.kind NOT IN ('contract', 'library')
            ) SELECT * FROM found";
        self.starting_from(functions, sql)
    }

    /// The files with a contract that has one of these members, or inherits it.
    pub fn files_with_derived_contracts(&self, members: &[Place]) -> Result<FxHashSet<i64>> {
        let sql = ", owner(file, offset) AS (SELECT DISTINCT file, parent FROM given JOIN raw_node USING (file, offset))
                   SELECT file, 0 FROM owner
                   UNION SELECT i.file, 0 FROM owner o JOIN raw_inherit i ON i.base_file = o.file AND i.base_offset = o.offset";
        Ok(self.starting_from(members, sql)?.into_iter().map(|(file, _)| file).collect())
    }

    /// The files that may inherit the docs of one of these members.
    pub fn files_overriding(&self, members: &[Place]) -> Result<FxHashSet<i64>> {
        let sql = ", found(file, offset) AS (
                       SELECT * FROM given UNION SELECT o.file, o.offset FROM found f
                       JOIN raw_override o ON o.base_file = f.file AND o.base_offset = f.offset
                   ) SELECT DISTINCT file, 0 FROM found";
        Ok(self.starting_from(members, sql)?.into_iter().map(|(file, _)| file).collect())
    }
}

/// Makes the rows of other files point to where things now are in `source`.
pub(super) fn follow(connection: &Connection, file: i64, source: &Source, moves: &Moves) -> Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC;
    let shifted = moves.clone();
    let lines = source.lines().clone();
    connection.create_scalar_function("moved", 1, flags, move |call| Ok(shifted.forward(call.get(0)?)))?;
    connection.create_scalar_function("line_of", 1, flags, move |call| Ok(lines.line_of(call.get(0)?) + 1))?;
    if let Some(first) = moves.first() {
        for (table, file_column, offset, is_key) in POINTERS {
            let update = |value: &str, condition: &str| {
                let sql =
                    format!("UPDATE {table} SET {offset} = {value} WHERE {file_column} = ? AND {offset} {condition}");
                connection.execute(&sql, [file])
            };
            if is_key {
                // By way of the negative numbers, so that no row takes the key of one that has yet to move.
                update(&format!("~moved({offset})"), &format!(">= {first}"))?;
                update(&format!("~{offset}"), "< 0")?;
            } else {
                update(&format!("moved({offset})"), &format!(">= {first}"))?;
            }
        }
    }
    for table in ["raw_entry_effect", "raw_entry_call"] {
        connection.execute(&format!("UPDATE {table} SET line = line_of(site) WHERE site_file = ?"), [file])?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_column_that_names_another_file_is_a_pointer() {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(solidx::project::format::SCHEMA).unwrap();
        let sql = "SELECT t.name, c.name, c.pk > 0 FROM sqlite_schema t, pragma_table_info(t.name) c
                   WHERE t.type = 'table' AND c.name GLOB '*_file' ORDER BY 1, 2";
        let mut statement = connection.prepare(sql).unwrap();
        let found: Vec<(String, String, bool)> =
            statement.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect();
        let mut listed = POINTERS.map(|(table, file, _, is_key)| (table.to_string(), file.to_string(), is_key));
        listed.sort();
        assert_eq!(found, listed);
    }
}
