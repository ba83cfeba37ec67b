//! What a file is for.

use super::imports::is_inside;
use crate::syntax::spelled;

spelled! {
    /// Spelled as in `files.role`.
    Role {
        Source = "source",
        Test = "test",
        Script = "script",
        Dependency = "dependency",
    }
}

impl Role {
    /// That of one of a project's own files: by the ending of its name, or else by the closest of `folders`.
    /// Where two roles share a folder, the first counts.
    pub fn of_own(path: &str, folders: &[(Role, String)]) -> Role {
        if path.ends_with(".t.sol") {
            return Role::Test;
        }
        if path.ends_with(".s.sol") {
            return Role::Script;
        }
        let around = folders.iter().filter(|(_, folder)| is_inside(path, folder)).rev();
        let closest = around.max_by_key(|(_, folder)| if folder == "." { 0 } else { folder.len() });
        closest.map_or(Role::Source, |&(role, _)| role)
    }

    /// Forge's three folders in their order, or else those that are usual where nothing is configured.
    pub fn folders(configured: &[String]) -> Vec<(Role, String)> {
        let usual = [(Role::Test, "test"), (Role::Test, "tests"), (Role::Script, "script"), (Role::Script, "scripts")];
        match configured {
            [_, _, _] => [Role::Source, Role::Test, Role::Script].into_iter().zip(configured.iter().cloned()).collect(),
            _ => usual.map(|(role, folder)| (role, folder.into())).into(),
        }
    }

    pub fn is_test_or_script(self) -> bool {
        matches!(self, Role::Test | Role::Script)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_decides_and_then_the_closest_folder() {
        let role = |path, folders: [&str; 3]| Role::of_own(path, &Role::folders(&folders.map(String::from)));
        let nested = ["contracts", "contracts/test", "deploy"];
        assert_eq!(role("contracts/Vault.sol", nested), Role::Source);
        assert_eq!(role("contracts/test/Mock.sol", nested), Role::Test);
        assert_eq!(role("contracts/testing/Mock.sol", nested), Role::Source);
        assert_eq!(role("contracts/Vault.t.sol", nested), Role::Test);
        assert_eq!(role("deploy/Run.sol", nested), Role::Script);
        assert_eq!(role("src/Vault.sol", ["src", "src", "src"]), Role::Source);
        assert_eq!(role("t/Mock.sol", [".", "t", "s"]), Role::Test);
    }
}
