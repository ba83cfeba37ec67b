# These run the solidx on PATH, so that the hook and the editor agree on the index format.

- id: solidx-index
  name: solidx index
  description: Brings .solidx.db up to date, and fails if a source has a syntax error or a missing import.
  entry: solidx index --strict
  language: system
  pass_filenames: false
  # pre-commit does not report deleted files, and a run with nothing to do is quick.
  always_run: true

- id: solidx-index-check
  name: solidx index --check
  description: Fails if .solidx.db does not match the sources. Writes nothing.
  entry: solidx index --check
  language: system
  pass_filenames: false
  always_run: true

- id: solidx-check
  name: solidx check
  description: Fails if solc finds an error in the staged Solidity files.
  entry: solidx check
  language: system
  files: \.sol$
  require_serial: true

- id: solidx-diff
  name: solidx diff
  description: Fails if the change breaks a storage layout or an ABI of the last commit, or of the revision in `args`.
  entry: solidx diff
  args: [HEAD]
  language: system
  pass_filenames: false
  # A deleted file, a submodule or a remapping can break them too.
  always_run: true
