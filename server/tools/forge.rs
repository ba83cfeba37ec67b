//! Runs `forge fmt` and `forge lint`.
//!
//! In a project's folder either one would run the compiler that `foundry.toml` names, or download one.
//! So forge runs in a scratch folder, and is given only the project's `fmt` and `lint` settings.

use super::{Finding, Severity, find_program};
use crate::project::Project;
use crate::settings::Settings;
use globset::Glob;
use serde_json::{Value, json};
use solidx::project::imports::is_inside;
use solidx::syntax::Form;
use solidx::{Source, Span, World};
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};
use std::time::Duration;
use tokio::io::AsyncWriteExt;
use toml::Table;

pub const NOT_INSTALLED: &str = "Formatting needs forge, which was not found on PATH or in ~/.foundry/bin. \
    Install Foundry, or name the program in the setting `forge`.";

const TIME_LIMIT: Duration = Duration::from_secs(30);

/// `forge lint` insists on compiling first, though it uses nothing of the result. With this variable
/// set, this program stands in as a compiler that reports nothing.
const AS_COMPILER: &str = "SOLIDX_AS_EMPTY_COMPILER";

pub fn act_as_compiler_if_asked() -> bool {
    let is_asked = std::env::var_os(AS_COMPILER).is_some();
    if is_asked && std::env::args().any(|it| it == "--version") {
        println!("Version: 0.8.30+commit.00000000");
    } else if is_asked {
        // forge lints only the files that gave some contract.
        let request: Value = serde_json::from_reader(std::io::stdin().lock()).unwrap_or_default();
        let mut output = json!({});
        for (id, path) in request["sources"].as_object().into_iter().flat_map(|it| it.keys()).enumerate() {
            output["sources"][path] = json!({ "id": id });
            output["contracts"][path] = json!({ "Empty": { "abi": [] } });
        }
        println!("{output}");
    }
    is_asked
}

pub struct Forge {
    program: PathBuf,
    root: PathBuf,
    profile: Option<String>,
}

/// A file and all that it imports, as `forge lint` needs them.
pub struct LintInput {
    /// The file itself comes first.
    files: Vec<(String, String)>,
    remappings: Vec<String>,
    search: Vec<String>,
}

impl LintInput {
    pub fn new(project: &Project, source: &Source) -> Self {
        let (mut sources, mut next) = (vec![source], 0);
        while let Some(&file) = sources.get(next) {
            for imported in file.imports().filter_map(|(_, path)| project.source(path?)) {
                sources.extend(Some(imported).filter(|it| !sources.iter().any(|seen| seen.path == it.path)));
            }
            next += 1;
        }
        // Without pragmas any compiler version will do. Offsets stay as they are.
        let without_pragmas = |source: &Source| {
            let mut text = source.text.clone();
            for piece in source.outline.pieces.iter().filter(|it| it.form == Form::Pragma) {
                let range = piece.first as usize..piece.span.end as usize;
                if let Some(pragma) = text.get(range.clone()) {
                    text.replace_range(
                        range,
                        &pragma.bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }).collect::<String>(),
                    );
                }
            }
            (source.path.clone(), text.replace('\u{feff}', "   "))
        };
        let map = &project.imports.map;
        LintInput {
            files: sources.into_iter().map(without_pragmas).collect(),
            remappings: map.remappings.iter().map(ToString::to_string).collect(),
            search: map.search.clone(),
        }
    }
}

impl Forge {
    pub fn find(project: &Project, settings: &Settings) -> Option<Forge> {
        let installed =
            || Some(std::env::home_dir()?.join(".foundry/bin").join(format!("forge{}", std::env::consts::EXE_SUFFIX)));
        let program = match &settings.forge {
            Some(path) if Path::new(path).is_absolute() => Some(path.into()),
            Some(name) if name.contains(['/', '\\']) => None,
            Some(name) => find_program(name, None, &project.root),
            None => find_program("forge", None, &project.root).or_else(installed),
        };
        let profile = settings.profile.clone().or(std::env::var("FOUNDRY_PROFILE").ok());
        Some(Forge { program: program.filter(|it| it.is_file())?, root: project.root.clone(), profile })
    }

    /// The project's `fmt` or `lint` settings; `None` if they say to leave `path` alone.
    fn section(&self, name: &str, path: &str) -> Option<Table> {
        let read = |file: &str| {
            let (text, _) = crate::project::read_text(&self.root.join(file))?;
            text.trim_start_matches('\u{feff}').parse::<Table>().ok()
        };
        let own = read("foundry.toml").unwrap_or_default();
        let profiles = ["default"].into_iter().chain(self.profile.as_deref());
        let extends = profiles.clone().filter_map(|it| own.get("profile")?.get(it)?.get("extends")).next_back();
        let base = extends.and_then(|it| read(it.get("path").unwrap_or(it).as_str()?)).unwrap_or_default();
        let mut section = Table::new();
        for file in [&base, &own] {
            let in_profiles = profiles.clone().filter_map(|it| file.get("profile")?.get(it)?.get(name));
            section.extend(
                file.get(name)
                    .into_iter()
                    .chain(in_profiles)
                    .filter_map(|it| it.as_table())
                    .flatten()
                    .map(|(k, v)| (k.clone(), v.clone())),
            );
        }
        let ignored = section.remove("ignore");
        let mut patterns = ignored.iter().filter_map(|it| it.as_array()).flatten().filter_map(|it| it.as_str());
        let ignores = |pattern: &str| {
            let pattern = pattern.trim_start_matches("./").trim_end_matches('/');
            is_inside(path, pattern) || Glob::new(pattern).is_ok_and(|it| it.compile_matcher().is_match(path))
        };
        (!patterns.any(ignores)).then_some(section)
    }

    /// The formatted text. The error says why there is none.
    pub async fn format(&self, path: &str, text: &str) -> Result<String> {
        let Some(section) = self.section("fmt", path) else { return Ok(text.into()) };
        let scratch = tempfile::tempdir()?;
        let (mark, body) = text.split_at(if text.starts_with('\u{feff}') { 3 } else { 0 });
        let output = self.run(scratch.path(), Table::new(), ("fmt", section), &["fmt", "--raw", "-"], body).await?;
        match String::from_utf8(output.stdout) {
            Ok(formatted) if output.status.success() && formatted.trim().is_empty() == body.trim().is_empty() => {
                let formatted = formatted.replace("\r\n", "\n");
                Ok(format!("{mark}{}", if text.contains("\r\n") { formatted.replace('\n', "\r\n") } else { formatted }))
            }
            _ => {
                let stderr = String::from_utf8_lossy(&output.stderr);
                let cause =
                    stderr.lines().find(|it| it.starts_with("error")).or(stderr.lines().next()).unwrap_or("no output");
                Err(Error::other(cause.to_string()))
            }
        }
    }

    pub async fn lint(&self, input: LintInput) -> Result<Vec<Finding>> {
        let Some((path, section)) = input.files.first().and_then(|(path, _)| Some((path, self.section("lint", path)?)))
        else {
            return Ok(Vec::new());
        };
        // The root is deep enough for each `../` to stay in the scratch folder.
        let scratch = tempfile::tempdir()?;
        let climbs = input.files.iter().map(|(path, _)| path.matches("../").count()).max().unwrap_or(0);
        let root = scratch.path().join("up/".repeat(climbs)).join("project");
        for (path, text) in
            input.files.iter().filter(|(path, _)| !Path::new(path).has_root() && !path.contains(['\\', ':']))
        {
            std::fs::create_dir_all(root.join(path).parent().unwrap_or(&root))?;
            std::fs::write(root.join(path), text)?;
        }
        let profile = Table::from_iter([
            ("solc".into(), std::env::current_exe()?.to_string_lossy().into_owned().into()),
            ("src".into(), path.split_once('/').map_or(".", |it| it.0).into()),
            ("remappings".into(), input.remappings.into()),
            ("include_paths".into(), input.search.into()),
        ]);
        let output = self.run(&root, profile, ("lint", section), &["lint", "--json", &format!("./{path}")], "").await?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        if let Some(cause) =
            stderr.lines().find_map(|it| it.strip_prefix("Error: ")).filter(|it| it.contains("foundry config"))
        {
            return Err(Error::other(cause.to_string()));
        }
        let lines = output.stdout.split(|&it| it == b'\n').chain(output.stderr.split(|&it| it == b'\n'));
        Ok(lines.filter_map(|line| finding(path, &serde_json::from_slice(line).ok()?)).collect())
    }

    async fn run(
        &self,
        folder: &Path,
        mut profile: Table,
        section: (&str, Table),
        arguments: &[&str],
        input: &str,
    ) -> Result<Output> {
        profile.extend(
            [("offline", true), ("cache", false), ("auto_detect_remappings", false)].map(|(k, v)| (k.into(), v.into())),
        );
        let profiles = Table::from_iter([("default".into(), profile.into())]);
        let config = Table::from_iter([("profile".into(), profiles.into()), (section.0.into(), section.1.into())]);
        std::fs::write(folder.join("foundry.toml"), config.to_string())?;

        let mut command = tokio::process::Command::new(&self.program);
        for (name, _) in std::env::vars_os() {
            if name.to_str().is_some_and(|it| it.starts_with("FOUNDRY_") || it.starts_with("DAPP_")) {
                command.env_remove(name);
            }
        }
        command
            .args(arguments)
            .arg("--root")
            .arg(folder)
            .current_dir(folder)
            .env(AS_COMPILER, "1")
            .env("NO_COLOR", "1");
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true).spawn()?;
        let stdin = child.stdin.take();
        let write = async {
            if let Some(mut stdin) = stdin {
                let _ = stdin.write_all(input.as_bytes()).await;
            }
        };
        tokio::time::timeout(TIME_LIMIT, async { tokio::join!(write, child.wait_with_output()).1 }).await?
    }
}

/// A lint has a name for its code. What has none is the opinion of forge's own parser, which is not shown.
fn finding(path: &str, report: &Value) -> Option<Finding> {
    let code = report["code"]["code"].as_str().filter(|it| it.starts_with(char::is_alphabetic))?;
    let span = report["spans"].as_array()?.iter().find(|it| it["is_primary"] == true)?;
    span["file_name"].as_str().filter(|it| it.replace('\\', "/").ends_with(path))?;
    Some(Finding {
        path: path.into(),
        span: Span::new(span["byte_start"].as_u64()? as u32, span["byte_end"].as_u64()? as u32),
        severity: if report["level"] == "warning" { Severity::Warning } else { Severity::Info },
        code: Some(code.into()),
        message: report["message"].as_str()?.into(),
        source: "forge lint",
    })
}
