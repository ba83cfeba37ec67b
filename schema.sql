-- The format of `.solidx.db`.
--
-- Query the views. Their names and columns are public, and stay in every later release.
-- The `raw_` tables under them are compact storage, private to a format version.
--
-- A place is (path, offset): a path relative to the project root, with `/`, and a byte offset into
-- the file as it is on disk. A declaration's place is its name (its keyword, or its type, where it
-- has none). Lines count from 1.
--
-- The change counter in SQLite's header is a checksum of the file. After any write by another program,
-- the next `solidx index` starts from nothing.

PRAGMA application_id = 1397507160; -- "SLDX"
PRAGMA user_version = 3;

-------------------------------------------------------------------------------------------------
-- Files
-------------------------------------------------------------------------------------------------

-- What the index was built with.
--   import_map  JSON: the remappings and search folders
--   folders     JSON: the folders whose every `.sol` file is indexed (src, test, script)
--   libraries   JSON: the folders that hold dependencies
--   root        the project root, relative to the folder of this file
--   indexer     the version of solidx, and of solc if the project fixes one: a change redoes every file
--   outline     the encoding of `raw_source.outline`: a change redoes every file
--   solc        a hash of solc's settings: a change redoes the files that solc compiled
--   compiler    JSON: the versions, options and ignored warnings of solc that the project sets; absent in format 1
CREATE TABLE raw_setting (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE raw_file (
    id            INTEGER PRIMARY KEY,
    path          TEXT NOT NULL UNIQUE,
    hash          TEXT NOT NULL,
    is_dependency INTEGER NOT NULL,
    role          TEXT NOT NULL
);

-- The text that was indexed, which lets the server follow edits, and its outline, which spares a parse.
-- The outline is a cache that names its own encoding: a reader that does not know it parses the text.
CREATE TABLE raw_source (file INTEGER PRIMARY KEY, outline BLOB NOT NULL, text TEXT NOT NULL);

-- How a file was indexed, which decides whether a later run redoes it.
-- `effort` is 0 for the embedded compiler alone, 1 for solc, and 2 for solc with gas estimates.
-- `wants_solc` is a version range, for a file that needs solc and was indexed without.
CREATE TABLE raw_build (
    file INTEGER PRIMARY KEY, effort INTEGER NOT NULL, wants_solc TEXT, node_count INTEGER NOT NULL, ref_count INTEGER NOT NULL
);

-- The errors found while indexing a file, which every run repeats until they are fixed.
-- `quoted_path` is a file of which the message names a line, besides the problem's own place.
CREATE TABLE raw_problem (
    file INTEGER NOT NULL, position INTEGER NOT NULL, message TEXT NOT NULL, line INTEGER NOT NULL, quoted_path TEXT,
    PRIMARY KEY (file, position)
) WITHOUT ROWID;

-- Every file that was read.
CREATE VIEW files AS
SELECT path,
       hash,          -- SHA-256 of the bytes on disk, as `sha256sum` prints it
       is_dependency, -- 1 outside the project's src, test and script folders
       role           -- source, test, script or dependency: by those folders, and by `.t.sol` and `.s.sol`
FROM raw_file;

-- `target` is NULL for an import that names no file.
CREATE TABLE raw_import (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, line INTEGER NOT NULL, written TEXT NOT NULL, target INTEGER,
    PRIMARY KEY (file, offset)
) WITHOUT ROWID;
CREATE INDEX raw_import_target ON raw_import (target);

-- A row for each import directive.
CREATE VIEW imports AS
SELECT f.path,
       t.path AS target_path, -- NULL if the file was not found
       i.offset, i.line,
       i.written              -- the path as the directive spells it
FROM raw_import i JOIN raw_file f ON f.id = i.file LEFT JOIN raw_file t ON t.id = i.target;

-------------------------------------------------------------------------------------------------
-- Declarations
-------------------------------------------------------------------------------------------------

-- `reach` is 2 at file level, 1 for a member of a contract, and 0 for everything further in.
CREATE TABLE raw_node (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, line INTEGER NOT NULL,
    name TEXT NOT NULL, kind TEXT NOT NULL, container TEXT, parent INTEGER, reach INTEGER NOT NULL,
    visibility TEXT, mutability TEXT, type TEXT, signature TEXT NOT NULL,
    start INTEGER NOT NULL, end INTEGER NOT NULL, has_body INTEGER NOT NULL,
    PRIMARY KEY (file, offset)
) WITHOUT ROWID;
CREATE INDEX raw_node_name ON raw_node (name, reach, kind, container) WHERE reach > 0;

-- Every declaration, down to parameters and locals.
CREATE VIEW nodes AS
SELECT f.path, n.offset, n.line,
       n.name,       -- '' for an unnamed parameter; the keyword for a constructor, fallback or receive
       n.kind,       -- contract, interface, library, struct, field, enum, enum_value, value_type,
                     -- function, constructor, fallback, receive, modifier, event, error,
                     -- state_variable, constant (at file level), parameter, return, local,
                     -- yul_function, yul_variable, namespace (`import … as X`), alias (`import {A as B}`)
       n.container,  -- the name of the declaration that holds it; NULL at file level
       n.visibility, -- external, public, internal, private
       n.mutability, -- pure, view, payable, nonpayable; for a state variable mutable, constant, immutable, transient
       n.type,       -- a variable's type as written, or the type under a value type
       n.signature,  -- the declaration on one line, without its body
       n.parent AS container_offset,
       n.start AS start_offset, n.end AS end_offset, -- the whole declaration
       n.has_body
FROM raw_node n JOIN raw_file f ON f.id = n.file;

CREATE TABLE raw_selector (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, kind TEXT NOT NULL, signature TEXT NOT NULL, selector TEXT NOT NULL,
    PRIMARY KEY (file, offset)
) WITHOUT ROWID;

-- Public and external functions, public getters, errors and events.
CREATE VIEW selectors AS
SELECT f.path, s.offset,
       s.kind,      -- function (getters too), error, event
       s.signature, -- canonical: transfer(address,uint256)
       s.selector   -- 0x and lower case: 4 bytes, or 32 for an event
FROM raw_selector s JOIN raw_file f ON f.id = s.file;

CREATE TABLE raw_value (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, kind TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (file, offset)
) WITHOUT ROWID;

-- Other hashes that a declaration stands for.
CREATE VIEW constant_values AS
SELECT f.path, v.offset,
       v.kind, -- interface (its ERC-165 id), namespace (the slot of an ERC-7201 annotation),
               -- constant (a bytes4, or a whole word of more than 64 bits, such as a slot or a role)
       v.value -- 0x and lower case: 4 or 32 bytes
FROM raw_value v JOIN raw_file f ON f.id = v.file;

CREATE TABLE raw_doc (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, position INTEGER NOT NULL,
    tag TEXT NOT NULL, name TEXT, text TEXT NOT NULL,
    PRIMARY KEY (file, offset, position)
) WITHOUT ROWID;

-- NatSpec, a row for each tag, with inherited tags filled in.
CREATE VIEW docs AS
SELECT f.path, d.offset,
       d.tag,  -- title, author, notice (untagged text too), dev, param, return, custom:…;
               -- inheritdoc only where it could not be resolved
       d.name, -- the parameter or return value, where it has a name
       d.text, -- with its line breaks
       d.position
FROM raw_doc d JOIN raw_file f ON f.id = d.file;

CREATE TABLE raw_mapping (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, depth INTEGER NOT NULL,
    key_type TEXT NOT NULL, key_name TEXT, value_type TEXT NOT NULL,
    PRIMARY KEY (file, offset, depth)
) WITHOUT ROWID;

-- A row for each level of a variable or field that is a mapping; `depth` counts from 0.
CREATE VIEW mapping_signatures AS
SELECT f.path, m.offset, m.depth, m.key_type, m.key_name, m.value_type
FROM raw_mapping m JOIN raw_file f ON f.id = m.file;

-------------------------------------------------------------------------------------------------
-- Contracts
-------------------------------------------------------------------------------------------------

CREATE TABLE raw_inherit (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, position INTEGER NOT NULL,
    base_file INTEGER NOT NULL, base_offset INTEGER NOT NULL, is_direct INTEGER NOT NULL,
    PRIMARY KEY (file, offset, position)
) WITHOUT ROWID;
CREATE INDEX raw_inherit_base ON raw_inherit (base_file, base_offset);

-- Every base of a contract, direct or not.
CREATE VIEW inherits AS
SELECT f.path, i.offset, b.path AS base_path, i.base_offset,
       i.position, -- in C3 order: 1 is the nearest base (0 would be the contract itself)
       i.is_direct
FROM raw_inherit i JOIN raw_file f ON f.id = i.file JOIN raw_file b ON b.id = i.base_file;

CREATE TABLE raw_override (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, base_file INTEGER NOT NULL, base_offset INTEGER NOT NULL,
    PRIMARY KEY (file, offset, base_file, base_offset)
) WITHOUT ROWID;
CREATE INDEX raw_override_base ON raw_override (base_file, base_offset);

-- The functions and modifiers that a function, modifier or public variable directly overrides.
CREATE VIEW overrides AS
SELECT f.path, o.offset, b.path AS base_path, o.base_offset
FROM raw_override o JOIN raw_file f ON f.id = o.file JOIN raw_file b ON b.id = o.base_file;

-- Inherited members are not stored: a test contract inherits hundreds. This lists the ones that a
-- contract does not get from a base although it could see them, because something overrides them.
CREATE TABLE raw_overridden (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, member_file INTEGER NOT NULL, member_offset INTEGER NOT NULL,
    PRIMARY KEY (file, offset, member_file, member_offset)
) WITHOUT ROWID;

-- What a contract, struct or enum holds. Overridden members, and a base's constructor and private
-- members, are left out. `ORDER BY position, member_offset` gives C3 order.
CREATE VIEW members AS
SELECT f.path, o.offset, m.name, f.path AS member_path, m.offset AS member_offset, 0 AS inherited, 0 AS position
FROM raw_node o
JOIN raw_file f ON f.id = o.file
JOIN raw_node m ON m.file = o.file AND m.offset BETWEEN o.start AND o.end AND m.parent = o.offset
WHERE o.kind IN ('contract', 'interface', 'library', 'struct', 'enum')
UNION ALL
SELECT f.path, i.offset, m.name, bf.path, m.offset, 1, i.position
FROM raw_inherit i
JOIN raw_file f ON f.id = i.file
JOIN raw_file bf ON bf.id = i.base_file
JOIN raw_node b ON b.file = i.base_file AND b.offset = i.base_offset
JOIN raw_node m ON m.file = b.file AND m.offset BETWEEN b.start AND b.end AND m.parent = b.offset
WHERE m.kind <> 'constructor' AND m.visibility IS NOT 'private' AND NOT EXISTS (
    SELECT 1 FROM raw_overridden x
    WHERE x.file = i.file AND x.offset = i.offset AND x.member_file = m.file AND x.member_offset = m.offset
);

CREATE TABLE raw_using (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, function_file INTEGER NOT NULL, function_offset INTEGER NOT NULL,
    type TEXT NOT NULL, operator TEXT, is_global INTEGER NOT NULL, scope INTEGER,
    PRIMARY KEY (file, offset, function_file, function_offset)
) WITHOUT ROWID;

-- A row for each function that a `using` directive attaches, placed at the name of the library or
-- function in the directive.
CREATE VIEW using_for AS
SELECT f.path, u.offset,
       u.type,     -- as written; '*' for every type
       t.path AS function_path, u.function_offset,
       u.operator, -- '+' in `using {add as +}`
       u.is_global,
       u.scope AS scope_offset -- the contract that the directive applies in; NULL at file level
FROM raw_using u JOIN raw_file f ON f.id = u.file JOIN raw_file t ON t.id = u.function_file;

CREATE TABLE raw_slot (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, position INTEGER NOT NULL,
    variable_file INTEGER NOT NULL, variable_offset INTEGER NOT NULL,
    is_transient INTEGER NOT NULL, slot TEXT NOT NULL, slot_offset INTEGER NOT NULL, bytes TEXT NOT NULL,
    PRIMARY KEY (file, offset, position)
) WITHOUT ROWID;

-- Where a contract keeps each state variable, inherited ones included.
CREATE VIEW storage_layout AS
SELECT f.path, s.offset, s.position, v.name, v.type, vf.path AS variable_path, s.variable_offset, s.is_transient,
       s.slot,        -- decimal text, since it may need 256 bits
       s.slot_offset, -- in bytes, from the slot's low end
       s.bytes        -- decimal text
FROM raw_slot s
JOIN raw_file f ON f.id = s.file
JOIN raw_file vf ON vf.id = s.variable_file
JOIN raw_node v ON v.file = s.variable_file AND v.offset = s.variable_offset;

CREATE TABLE raw_namespace (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, position INTEGER NOT NULL,
    struct_file INTEGER NOT NULL, struct_offset INTEGER NOT NULL, id TEXT, slot TEXT, accessor_file INTEGER, accessor_offset INTEGER,
    PRIMARY KEY (file, offset, position)
) WITHOUT ROWID;

-- The structs that a contract or library, outside tests and scripts, keeps at slots of their own: those with an
-- ERC-7201 annotation in it or its bases, and those that its code lays over a constant slot.
CREATE VIEW storage_namespaces AS
SELECT f.path, n.offset, c.name AS contract, n.position, s.name, sf.path AS struct_path, n.struct_offset,
       n.id,   -- what follows `erc7201:`; NULL without an annotation
       n.slot, -- 0x and 32 bytes: the accessor's, or else the annotation's; NULL if the accessor's is not known
       af.path AS accessor_path, n.accessor_offset -- the function that sets the slot, if there is one
FROM raw_namespace n
JOIN raw_file f ON f.id = n.file
JOIN raw_node c ON c.file = n.file AND c.offset = n.offset
JOIN raw_file sf ON sf.id = n.struct_file
JOIN raw_node s ON s.file = n.struct_file AND s.offset = n.struct_offset
LEFT JOIN raw_file af ON af.id = n.accessor_file;

CREATE TABLE raw_gas (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, gas TEXT NOT NULL, PRIMARY KEY (file, offset)
) WITHOUT ROWID;

-- solc's estimate for a function, or for deploying a contract. Filled by `solidx index --gas`.
CREATE VIEW gas_estimates AS
SELECT f.path, g.offset,
       g.gas -- a number, or 'infinite' where solc finds no bound
FROM raw_gas g JOIN raw_file f ON f.id = g.file;

-------------------------------------------------------------------------------------------------
-- Uses
-------------------------------------------------------------------------------------------------

-- `access` is 0 for a read, 1 for a write, 2 for a name in NatSpec, and 3 for a user-defined operator.
CREATE TABLE raw_ref (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, line INTEGER NOT NULL,
    target_file INTEGER NOT NULL, target_offset INTEGER NOT NULL, access INTEGER NOT NULL,
    PRIMARY KEY (file, offset)
) WITHOUT ROWID;
CREATE INDEX raw_ref_target ON raw_ref (target_file, target_offset, access);

-- Every use of a name in code. A use of an import alias refers to what the alias stands for.
-- Taking a storage reference is a write if the function, or one that it calls, writes through it.
CREATE VIEW refs AS
SELECT f.path, r.offset, r.line, t.path AS target_path, r.target_offset,
       CASE r.access WHEN 1 THEN 'write' ELSE 'read' END AS access
FROM raw_ref r JOIN raw_file f ON f.id = r.file JOIN raw_file t ON t.id = r.target_file
WHERE r.access < 2;

CREATE TABLE raw_call (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, line INTEGER NOT NULL, kind TEXT NOT NULL, caller INTEGER,
    callee_file INTEGER NOT NULL, callee_offset INTEGER NOT NULL, skip INTEGER NOT NULL,
    PRIMARY KEY (file, offset)
) WITHOUT ROWID;
CREATE INDEX raw_call_callee ON raw_call (callee_file, callee_offset);

-- Every call of something declared in source, placed at the callee's name.
CREATE VIEW call_sites AS
SELECT f.path, c.offset, c.line,
       c.kind, -- call, emit, revert, struct, new, modifier, base_constructor, operator
       f.path AS caller_path,
       c.caller AS caller_offset, -- the function or modifier; outside one, the variable or contract
       t.path AS callee_path,
       c.callee_offset,           -- for `new` and a base: the constructor, or the contract if it has none
       c.skip                     -- 1 where the receiver is the first argument (`using for`)
FROM raw_call c JOIN raw_file f ON f.id = c.file JOIN raw_file t ON t.id = c.callee_file;

-------------------------------------------------------------------------------------------------
-- Effects
-------------------------------------------------------------------------------------------------

CREATE TABLE raw_effect (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, position INTEGER NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL,
    target_file INTEGER, target_offset INTEGER, site INTEGER NOT NULL, line INTEGER NOT NULL,
    is_transient INTEGER NOT NULL, sends_value INTEGER NOT NULL, field TEXT, cause TEXT,
    PRIMARY KEY (file, offset, position)
) WITHOUT ROWID;
CREATE INDEX raw_effect_write ON raw_effect (target_file, target_offset) WHERE kind = 'write';

-- What each function and modifier does itself, and what its callees do to the storage that it hands them.
-- What cannot be followed is a row of the kind `unknown`.
CREATE VIEW effects AS
SELECT f.path, e.offset, -- the function or modifier
       e.kind, -- write, read, call, staticcall, delegatecall, create, selfdestruct, emit, unknown
       e.name, -- Contract.variable, Struct.field in a namespace, a constant or `slot 0x…` for a bare slot, or the name of
               -- a parameter that the caller points at storage; the function called; the event; what is unknown
       t.path AS target_path, e.target_offset, -- the declaration that `name` means, if any
       e.site AS site_offset, e.line,          -- where in the function
       e.is_transient, e.sends_value,
       e.field, -- the innermost field of a struct that is read or written: Order.done
       e.cause  -- what an unknown effect may hide: a read or a write of any slot; the code that a delegatecall runs; an
                -- unresolved name; which overload is meant; or any code of the contract
FROM raw_effect e JOIN raw_file f ON f.id = e.file LEFT JOIN raw_file t ON t.id = e.target_file;

CREATE TABLE raw_entry (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, entry INTEGER NOT NULL,
    function_file INTEGER NOT NULL, function_offset INTEGER NOT NULL, signature TEXT, selector TEXT, mutability TEXT NOT NULL,
    access TEXT NOT NULL, lock TEXT,
    PRIMARY KEY (file, offset, entry)
) WITHOUT ROWID;

-- The external and public functions, getters, `fallback` and `receive` of each deployable contract whose role is
-- `source`, inherited ones included.
CREATE VIEW entry_points AS
SELECT f.path, e.offset, c.name AS contract,
       e.entry,                  -- numbers those of one contract
       n.name,
       e.signature, e.selector,  -- NULL for `fallback` and `receive`
       e.mutability,             -- pure, view, nonpayable, payable
       ff.path AS function_path, e.function_offset, n.line,
       e.access,                 -- open, restricted or unknown: whether a stranger can call it
       e.lock                    -- the variable that it holds as a reentrancy lock, if any
FROM raw_entry e
JOIN raw_file f ON f.id = e.file
JOIN raw_node c ON c.file = e.file AND c.offset = e.offset
JOIN raw_file ff ON ff.id = e.function_file
JOIN raw_node n ON n.file = e.function_file AND n.offset = e.function_offset;

CREATE TABLE raw_entry_effect (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, entry INTEGER NOT NULL, position INTEGER NOT NULL,
    kind TEXT NOT NULL, name TEXT NOT NULL, target_file INTEGER, target_offset INTEGER,
    site_file INTEGER NOT NULL, site INTEGER NOT NULL, line INTEGER NOT NULL,
    is_transient INTEGER NOT NULL, sends_value INTEGER NOT NULL, after_call INTEGER NOT NULL, cause TEXT,
    PRIMARY KEY (file, offset, entry, position)
) WITHOUT ROWID;

-- All that an entry point can do in its contract, each effect once. Join `entry_points` USING (path, offset, entry).
CREATE VIEW entry_effects AS
SELECT f.path, x.offset, c.name AS contract, x.entry, n.name AS function, e.signature, x.position,
       x.kind, -- those of `effects`; modifier; and guard, a condition that tells callers apart
       x.name, t.path AS target_path, x.target_offset,
       s.path AS site_path, x.site AS site_offset, x.line, -- one place that has it
       x.is_transient, x.sends_value,
       x.after_call, -- 1 for a write that can happen after control has left the contract; the site is then such a write
       x.cause       -- as in `effects`
FROM raw_entry_effect x
JOIN raw_file f ON f.id = x.file
JOIN raw_node c ON c.file = x.file AND c.offset = x.offset
JOIN raw_entry e ON e.file = x.file AND e.offset = x.offset AND e.entry = x.entry
JOIN raw_node n ON n.file = e.function_file AND n.offset = e.function_offset
JOIN raw_file s ON s.id = x.site_file
LEFT JOIN raw_file t ON t.id = x.target_file;

CREATE TABLE raw_entry_call (
    file INTEGER NOT NULL, offset INTEGER NOT NULL, entry INTEGER NOT NULL, position INTEGER NOT NULL,
    kind TEXT NOT NULL, written TEXT NOT NULL, receiver TEXT, receiver_from TEXT, target_file INTEGER, target_offset INTEGER,
    site_file INTEGER NOT NULL, site INTEGER NOT NULL, line INTEGER NOT NULL, sends_value INTEGER NOT NULL,
    PRIMARY KEY (file, offset, entry, position)
) WITHOUT ROWID;

-- Each place at which an entry point calls out, as its author wrote it: a call that a library makes for it stands where
-- that library is called. Join `entry_points` USING (path, offset, entry).
CREATE VIEW entry_calls AS
SELECT f.path, x.offset, c.name AS contract, x.entry, e.signature, x.position,
       x.kind,          -- call, staticcall, delegatecall, create, selfdestruct
       x.written,       -- token.safeTransfer
       x.receiver,      -- token; NULL if it is long, or not written there
       x.receiver_from, -- storage, immutable, constant, argument, sender, this, result (of a call) or computed;
                        -- several are joined by commas
       t.path AS target_path, x.target_offset, -- the function or contract, unless it is a low-level call
       s.path AS site_path, x.site AS site_offset, x.line, x.sends_value
FROM raw_entry_call x
JOIN raw_file f ON f.id = x.file
JOIN raw_node c ON c.file = x.file AND c.offset = x.offset
JOIN raw_entry e ON e.file = x.file AND e.offset = x.offset AND e.entry = x.entry
JOIN raw_file s ON s.id = x.site_file
LEFT JOIN raw_file t ON t.id = x.target_file;
