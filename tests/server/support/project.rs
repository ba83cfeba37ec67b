//! A project in a scratch folder.

use super::Editor;
use crate::tools;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Project {
    _folder: tempfile::TempDir,
    pub root: PathBuf,
    /// The Solidity files.
    pub files: BTreeMap<String, String>,
    /// Where `$0` was.
    pub cursor: Option<(String, usize)>,
}

impl Project {
    /// A line `//- path` starts a file; what comes before the first is `src/A.sol`. Common indentation is dropped.
    pub fn new(fixture: &str) -> Project {
        let fixture = fixture.strip_prefix('\n').unwrap_or(fixture);
        let indents = fixture.lines().filter(|it| !it.trim().is_empty()).map(|it| it.len() - it.trim_start().len());
        let indent = indents.min().unwrap_or(0);
        let mut files = BTreeMap::<String, String>::new();
        let mut path = "src/A.sol";
        for line in fixture.split_inclusive('\n') {
            let line = line.strip_prefix(&" ".repeat(indent)).unwrap_or(line);
            match line.strip_prefix("//- ") {
                Some(name) => path = name.trim(),
                None => files.entry(path.into()).or_default().push_str(line),
            }
        }
        files.entry("foundry.toml".into()).or_insert("[profile.default]\n".into());
        Project::of_files(files)
    }

    /// A copy of one of `fixtures/`.
    pub fn of_fixture(name: &str) -> Project {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name);
        let entries = walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap);
        let files = entries.filter(|it| it.file_type().is_file() && !it.file_name().to_str().unwrap().starts_with('.'));
        let path = |file: &Path| file.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        Project::of_files(files.map(|it| (path(it.path()), std::fs::read_to_string(it.path()).unwrap())).collect())
    }

    fn of_files(mut files: BTreeMap<String, String>) -> Project {
        let folder = tempfile::tempdir().unwrap();
        let root = dunce::canonicalize(folder.path()).unwrap().join("project");
        let mut project = Project { _folder: folder, root, files: BTreeMap::new(), cursor: None };
        for (path, text) in &mut files {
            if let Some(at) = text.find("$0") {
                text.replace_range(at..at + 2, "");
                project.cursor = Some((path.clone(), at));
            }
            project.write(path, &*text);
        }
        files.retain(|path, _| path.ends_with(".sol"));
        Project { files, ..project }
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let file = self.root.join(path);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, content).unwrap();
    }

    /// Writes a shell script. A child does it: a handle of ours could leak into another test's fork, and make it busy.
    #[cfg(unix)]
    pub fn write_script(&self, path: &str, script: &str) -> PathBuf {
        let file = PathBuf::from(solidx::project::imports::normalize(self.root.join(path).to_str().unwrap()));
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        let write = r#"printf '#!/bin/sh\n%s\n' "$1" >"$0" && chmod +x "$0""#;
        assert!(Command::new("sh").args(["-c", write]).arg(&file).arg(script).status().unwrap().success());
        file
    }

    /// A command whose home folder has no compiler and no forge.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).env("HOME", self.root.with_file_name("home")).env_remove("FOUNDRY_PROFILE");
        let has_tool = |folder: &PathBuf| ["solc", "forge"].iter().any(|it| folder.join(it).exists());
        let folders: Vec<_> =
            std::env::split_paths(&std::env::var_os("PATH").unwrap()).filter(|it| !has_tool(it)).collect();
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command
    }

    pub fn index_with(&self, arguments: &[&str]) -> &Self {
        let output = self.command(env!("CARGO_BIN_EXE_solidx")).arg("index").args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        self
    }

    pub fn indexed(&self) -> &Self {
        self.index_with(&[])
    }

    /// An editor that has the file with the cursor open, and in which nothing runs in the background.
    pub fn editor(&self) -> Editor {
        self.editor_with(json!({}))
    }

    pub fn editor_with(&self, settings: Value) -> Editor {
        Editor::start(self, &[], Editor::capabilities(), settings)
    }

    /// An editor in which each file's text exists only as an open buffer.
    pub fn unsaved_editor(&self) -> Editor {
        self.files.keys().for_each(|path| self.write(path, ""));
        let mut editor = self.indexed().editor();
        self.files.iter().for_each(|(path, text)| editor.open_with(path, text));
        editor
    }
}

impl Project {
    /// The errors and warnings of the real solc for these files.
    pub fn compile(files: &BTreeMap<String, String>, remappings: &[&str]) -> Vec<Value> {
        Project::compile_with(tools::SOLC, files, json!({ "remappings": remappings }))
    }

    pub fn compile_with(version: &str, files: &BTreeMap<String, String>, mut settings: Value) -> Vec<Value> {
        let sources: BTreeMap<_, _> = files.iter().map(|(path, text)| (path, json!({ "content": text }))).collect();
        settings["outputSelection"] = json!({ "*": { "": ["ast"] } });
        let request = json!({ "language": "Solidity", "sources": sources, "settings": settings });
        let mut command = Command::new(tools::solc(version));
        let mut solc = command.arg("--standard-json").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        solc.stdin.take().unwrap().write_all(request.to_string().as_bytes()).unwrap();
        let output: Value = serde_json::from_slice(&solc.wait_with_output().unwrap().stdout).unwrap();
        super::list(&output["errors"]).to_vec()
    }

    pub fn assert_compiles(files: &BTreeMap<String, String>, remappings: &[&str]) {
        let errors = Project::compile(files, remappings).into_iter().filter(|it| it["severity"] == "error");
        assert_eq!(super::lines(errors.map(|it| super::text(&it["formattedMessage"]).to_string())), "");
    }
}
