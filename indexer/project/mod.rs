//! A project: where its root is, how it is configured, and which files are its own.

pub mod config;
mod detection;
mod hardhat;
mod listing;
pub mod paths;
mod remappings;
mod warning;

use anyhow::{Context, Result, bail};
use config::Config;
use remappings::Remappings;
use solidx::project::compiler::CompilerSettings;
use solidx::project::imports::{ImportMap, Rules, is_inside, join};
use solidx::project::presence;
use solidx::project::resolution::{ImportResolver, MODULES};
use solidx::project::role::Role;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use listing::{Listing, Unlisted, require_listed};
pub use remappings::{FILE as REMAPPINGS_FILE, Tie};
pub use solidx::project::roots::INDEX_FILE;
pub use warning::Warning;

/// The key in `raw_setting` that names the folders that could not be listed. It is absent if there were none.
pub const UNLISTED_SETTING: &str = "unlisted";

#[derive(Debug)]
pub struct Project {
    /// Absolute, with links resolved.
    pub root: PathBuf,
    pub config: Config,
    pub import_map: ImportMap,
    /// The folders whose every file is indexed. The root is `.`.
    pub folders: Vec<String>,
    /// What the files in each folder are for, where that is known.
    roles: Vec<(Role, String)>,
    /// The files in `folders`, and any others that the configuration names, sorted.
    pub files: Vec<String>,
    /// The projects inside a plain folder, by their folders. Their files are among `files`.
    pub nested: BTreeMap<String, Project>,
    /// Why each other project inside could not be read. These are among `warnings` too.
    pub unreadable: Vec<String>,
    /// The folders of sources or libraries that could not be listed. These are among `warnings` too.
    pub unlisted: Vec<Unlisted>,
    pub ties: Vec<Tie>,
    /// What is wrong with the configuration or could not be listed.
    pub warnings: Vec<Warning>,
    /// What had to be guessed, and what else the user should know.
    pub notes: Vec<String>,
}

impl Project {
    /// The project that holds the file or folder `start`.
    pub fn find(start: &Path, profile: Option<&str>) -> Result<Project> {
        let start = paths::real_folder(start)?;
        let project = Project::open(Project::marked_root(&start).unwrap_or(&start), profile)?;
        let is_configured = project.config.file.is_some() || project.config.solc.hardhat.is_some();
        if !is_configured && project.nested.is_empty() && project.files.is_empty() {
            require_listed(&project.unlisted)?;
            bail!(
                "no project at {}: there is no {} in or above it, and no .sol file under it; \
                 run this inside a project, or name one",
                start.display(),
                config::FILE
            );
        }
        Ok(project)
    }

    /// The nearest folder at or above `start` with a file that marks a project's root.
    pub fn marked_root(start: &Path) -> Option<&Path> {
        solidx::project::roots::marked_root(start, presence::may_have_entry)
    }

    /// The project whose root is `root`, which is absolute and has no link.
    pub fn open(root: &Path, profile: Option<&str>) -> Result<Project> {
        let profile = profile.filter(|it| !it.is_empty()).unwrap_or("default");
        // In a folder that may not be entered, there is no telling which configuration it has.
        root.join(".").metadata().with_context(|| format!("cannot open {}", root.display()))?;
        let config = Config::load(root, profile, true)?;
        let mut project = Project {
            root: root.into(),
            import_map: ImportMap::default(),
            folders: Vec::new(),
            roles: Vec::new(),
            files: Vec::new(),
            nested: BTreeMap::new(),
            unreadable: Vec::new(),
            unlisted: Vec::new(),
            ties: Vec::new(),
            warnings: config.warnings.iter().cloned().map(Warning::from).collect(),
            notes: Vec::new(),
            config,
        };
        match hardhat::config_file(root) {
            hardhat if project.config.file.is_some() => project.read_as_forge(profile, hardhat)?,
            Some(file) => project.read_as_hardhat(profile, file)?,
            None => project.read_as_plain_folder(profile)?,
        }
        project.files.retain(|path| !project.config.skips(path));
        project.files.sort();
        project.files.dedup();
        if project.files.is_empty() && project.unlisted.is_empty() {
            project.warn_of_no_files();
        }
        Ok(project)
    }

    fn read_as_forge(&mut self, profile: &str, hardhat: Option<&str>) -> Result<()> {
        let config = &self.config;
        let file = config::FILE;
        if !config.has_profile {
            self.warnings.push(format!("{file}: there is no profile `{profile}`, so the default one is used").into());
        }
        let is_missing = |folder: &str| !presence::may_be_folder(&self.root.join(folder));
        if config.src_is_set && is_missing(&config.src) {
            self.warnings
                .push(format!("{file}: `src` is {}, and there is no such folder; correct it", config.src).into());
        }
        // Many projects name a folder for scripts, and have none yet.
        for (key, folder) in [("test", &config.test), ("script", &config.script)] {
            if folder != key && is_missing(folder) {
                self.notes.push(format!("{file}: `{key}` is {folder}, and there is no such folder"));
            }
        }
        self.import_map.search = config.include_paths.clone();
        self.import_map.libraries = config.libs.clone();
        self.import_map.second_rules = hardhat.map(|file| hardhat::rules(&self.root, file));
        self.list(vec![config.src.clone(), config.test.clone(), config.script.clone()]);
        self.roles = Role::folders(&self.folders);
        self.load_remappings(profile)
    }

    fn read_as_hardhat(&mut self, profile: &str, file: &str) -> Result<()> {
        let hardhat = hardhat::Config::load(&self.root, file)?;
        self.config.solc.hardhat = Some(hardhat.solc);
        self.notes.extend(hardhat.notes);
        self.use_npm(hardhat.rules);
        if hardhat.rules == Rules::Plain || hardhat.rules == Rules::Hardhat2 && hardhat.mentions_remappings {
            self.load_remappings(profile)?;
        }
        self.roles.extend(hardhat.sources.iter().flatten().map(|it| (Role::Source, it.clone())));
        self.roles.extend(hardhat.tests.clone().map(|it| (Role::Test, it)));
        let guess = |taken: &str| format!("{file}: `paths.sources` cannot be told without running it, so {taken}");
        match hardhat.sources {
            Some(sources) => {
                for folder in sources.iter().filter(|it| !presence::may_be_folder(&self.root.join(it))) {
                    self.warnings
                        .push(format!("{file}: the sources are in {folder}, and there is no such folder").into());
                }
                self.list(sources.into_iter().chain(hardhat.tests).collect());
            }
            None if presence::may_be_folder(&self.root.join(hardhat::SOURCES)) => {
                self.notes.push(guess(&format!("it is taken to be `{}`", hardhat::SOURCES)));
                self.list([hardhat::SOURCES.into()].into_iter().chain(hardhat.tests).collect());
            }
            None => {
                self.notes.push(guess("every folder is indexed"));
                self.list_everything();
            }
        }
        let resolver = ImportResolver::new(&self.root, self.import_map.clone());
        for name in hardhat.npm_files {
            match resolver.resolve(file, &name, &|path| presence::may_be_file(&self.root.join(path))) {
                Ok(path) => self.files.push(path),
                Err(cause) => self.warnings.push(format!("{file}: `npmFilesToBuild` has {name}: {cause}").into()),
            }
        }
        Ok(())
    }

    fn read_as_plain_folder(&mut self, profile: &str) -> Result<()> {
        self.use_npm(Rules::Plain);
        self.load_remappings(profile)?;
        let folders = self.list_everything();
        if let Some(first) = folders.first() {
            self.notes.push(format!(
                "this folder is no project, and these inside it are: {}; each is read by its own configuration, \
                 and `solidx index {first}` indexes one alone",
                folders.join(", ")
            ));
        }
        for folder in folders {
            match Project::open(&self.root.join(&folder), Some(profile)) {
                Ok(inner) => self.add_nested(folder, inner),
                Err(error) => self.unreadable.push(format!("{folder}: left out: {error:#}")),
            }
        }
        self.warnings.extend(self.unreadable.iter().cloned().map(Warning::from));
        Ok(())
    }

    /// Makes a project inside this folder a part of it.
    fn add_nested(&mut self, folder: String, inner: Project) {
        self.files.extend(inner.files.iter().map(|it| join(&folder, it)));
        let inside = format!("{folder}/");
        self.warnings
            .extend(inner.warnings.iter().map(|it| Warning::about(&inside, format!("{inside}: {}", it.message))));
        let unlisted = inner.unlisted.iter().map(|it| Unlisted { folder: join(&folder, &it.folder), ..it.clone() });
        self.unlisted.extend(unlisted);
        let libraries = inner.import_map.libraries.iter().map(|it| join(&folder, it));
        self.import_map.libraries.extend(libraries.filter(|it| *it != folder && is_inside(it, &folder)));
        self.import_map.nested.insert(folder.clone(), inner.import_map.clone());
        self.nested.insert(folder, inner);
    }

    fn use_npm(&mut self, rules: Rules) {
        // Packages are looked up by name, which spares a walk through all of them.
        self.config.libs.retain(|it| it != MODULES);
        self.import_map.rules = rules;
        self.import_map.libraries = self.config.libs.iter().cloned().chain([MODULES.into()]).collect();
    }

    fn load_remappings(&mut self, profile: &str) -> Result<()> {
        let mut warnings = Vec::new();
        let Remappings { general, declared_prefixes, scoped, fallbacks, ties, unlisted } =
            remappings::load(&self.root, &self.config, profile, self.import_map.rules, &mut warnings)?;
        self.warnings.extend(warnings.into_iter().map(Warning::from));
        self.import_map.remappings = general;
        self.import_map.scoped = scoped;
        self.import_map.fallbacks = fallbacks;
        self.import_map.declared_prefixes = declared_prefixes;
        self.ties = ties;
        self.add_unlisted(unlisted);
        Ok(())
    }

    fn list(&mut self, folders: Vec<String>) {
        self.folders = folders.into_iter().map(|it| if it.is_empty() { ".".into() } else { it }).collect();
        let listing = Listing::of_sources(&self.root, &self.folders, self.import_map.rules);
        self.files = listing.files;
        self.add_unlisted(listing.unlisted);
    }

    fn add_unlisted(&mut self, folders: Vec<Unlisted>) {
        for folder in folders {
            if !self.unlisted.contains(&folder) {
                self.warnings.push(folder.to_string().into());
                self.unlisted.push(folder);
            }
        }
    }

    /// Gives the folders of the projects inside, which are not listed.
    fn list_everything(&mut self) -> Vec<String> {
        let listing = Listing::of_plain_folder(&self.root, &self.import_map.libraries);
        self.folders = vec![".".into()];
        self.files = listing.files;
        self.roles.extend(Role::folders(&self.folders));
        self.add_unlisted(listing.unlisted);
        listing.projects
    }

    fn warn_of_no_files(&mut self) {
        let inside = Listing::of_plain_folder(&self.root, &self.import_map.libraries).projects;
        let next = match inside.first() {
            Some(first) => format!("the projects inside are {}; run `solidx index {first}`", inside.join(", ")),
            None => "check the source folders in the configuration".into(),
        };
        self.warnings.push(format!("there is no .sol file to index in {}; {next}", self.folders.join(", ")).into());
    }

    /// The folder of the project inside this one that holds `path`, that project, and the path from there.
    pub fn nested_around<'p>(&self, path: &'p str) -> Option<(&str, &Project, &'p str)> {
        self.nested.iter().find_map(|(folder, inner)| {
            let inner_path = path.strip_prefix(folder)?.strip_prefix('/')?;
            Some((folder.as_str(), inner, inner_path))
        })
    }

    /// The project whose configuration applies to a file, and the file's path from its root.
    pub fn owner_of<'p>(&self, path: &'p str) -> (&Project, &'p str) {
        self.nested_around(path).map_or((self, path), |(_, inner, path)| (inner, path))
    }

    /// Those that a file is compiled with.
    pub fn compiler_settings(&self, path: &str) -> &CompilerSettings {
        let (owner, _) = self.owner_of(path);
        &owner.config.solc
    }

    /// This one, and those inside it.
    pub fn with_nested(&self) -> impl Iterator<Item = &Project> {
        std::iter::once(self).chain(self.nested.values())
    }

    pub fn is_dependency(&self, path: &str) -> bool {
        if let Some((_, inner, path)) = self.nested_around(path) {
            return inner.is_dependency(path);
        }
        // With `src = "."` the libraries lie inside a source folder, and with `libs = ["."]` the other way round.
        let closest = |folders: &[String]| folders.iter().filter(|it| is_inside(path, it)).map(String::len).max();
        let own = closest(&self.folders);
        let is_installed = self.import_map.rules != Rules::Forge && path.split('/').any(|it| it == MODULES);
        own.is_none() || is_installed || closest(&self.import_map.libraries) > own
    }

    pub fn role(&self, path: &str) -> Role {
        let (owner, inner_path) = self.owner_of(path);
        if self.is_dependency(path) { Role::Dependency } else { Role::of_own(inner_path, &owner.roles) }
    }

    /// The index's name for a file that the user named.
    pub fn path_of(&self, file: &Path) -> Result<String> {
        let open = || format!("cannot open {}", file.display());
        let real = dunce::canonicalize(file).with_context(open)?;
        if !real.is_file() {
            bail!("{} is not a file; name .sol files or folders, or nothing for the whole project", file.display());
        }
        // Links inside the project are kept, since imports reach the file through them.
        let absolute = std::path::absolute(file).with_context(open)?;
        let is_root = |folder: &&Path| dunce::canonicalize(folder).is_ok_and(|real| real == self.root);
        Ok(match absolute.ancestors().filter(is_root).last() {
            Some(root) => paths::relative(root, &absolute),
            None => paths::relative(&self.root, &real),
        })
    }
}
