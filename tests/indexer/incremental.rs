//! Only what a change can affect is redone, and the rows are those of a run from nothing.

use crate::project::{Project, assert_same, public_rows};
use crate::variants;
use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_new_declaration_redoes_the_file_and_its_importers() {
    let project = Project::fixture("shop");
    project.index("");
    let redone = |path: &str| {
        project.write(path, format!("{}struct Added {{ bool it; }}", project.read(path)));
        project.index("")["indexed"].clone()
    };
    assert_eq!(redone("test/Shop.t.sol"), 1);
    assert_eq!(redone("src/Owned.sol"), 4);
}

const LAYERS: [(&str, &str); 4] = [
    (
        "src/Base.sol",
        "pragma solidity ^0.8.20;
        struct Box { uint256 n; bool on; }
        library Boxes {
            function touch(Box storage box) internal {
                box.n;
            }
            function pick(Box storage a, Box storage b) internal view returns (Box storage) {
                return a;
            }
        }
        abstract contract Base {
            /// @custom:storage-location erc7201:base
            struct Space { uint256 count; }
            uint256 constant SIZE = 2;
            address owner;
            /// @notice Runs.
            function run(uint256 times) public virtual {
                require(msg.sender == owner);
                space().count = times;
            }
            function stop() public virtual {
                owner = address(0);
            }
            function space() internal pure returns (Space storage s) {
                assembly { s.slot := 7 }
            }
        }",
    ),
    (
        "src/Heir.sol",
        "import './Base.sol';
        contract Heir is Base {
            using Boxes for Box;
            Box left; Box right; uint256[SIZE] pair; uint256 last;
            function run(uint256 times) public override {
                super.run({times: times});
            }
            function stop() public override {
                left.touch();
            }
            function flip() external {
                left.pick(right).on = true;
            }
        }",
    ),
    ("src/Last.sol", "import './Heir.sol'; contract Last is Heir {}"),
    ("test/T.sol", "import '../src/Last.sol'; contract T { function t(Last last) external { last.run(1); } }"),
];

/// Runs `solidx index`, and gives how many files it redid to come to the rows of a run from nothing.
#[track_caller]
fn redone_for_fresh_rows(project: &Project, what: &str) -> Value {
    let (stepwise, fresh) = (project.index(""), project.index("--force --db fresh.db"));
    assert_same(&public_rows(&project.db()), &public_rows(&project.root.join("fresh.db")), what);
    for key in ["warnings", "declarations", "references"] {
        assert_eq!(stepwise[key], fresh[key], "{what}");
    }
    stepwise["indexed"].clone()
}

#[test]
fn an_edit_of_a_comment_or_a_body_redoes_only_what_it_changes() {
    let project = Project::new(&LAYERS);
    project.index("");
    for (old, new, redone) in [
        ("struct Box", "// Moves all.\n\n struct Box", 1),
        ("@notice Runs.", "@notice Walks.", 1),
        ("function touch(Box", "function touch( /* in a head */ Box", 1),
        ("msg.sender == owner", "msg.sender!=owner", 1),
        ("space().count = times;", "uint256 more = times + 1;\n owner = msg.sender; space().count = more;", 1),
        ("box.n;", "box.n = 1;", 2),
        ("return a;", "return b;", 2),
        ("s.slot := 7", "s.slot := 8", 3),
        ("erc7201:base", "erc7201:other", 4),
        ("SIZE = 2", "SIZE = 3", 4),
    ] {
        project.replace("src/Base.sol", old, new);
        assert_eq!(redone_for_fresh_rows(&project, new), redone, "{new}");
    }
}

#[test]
fn a_problem_that_quotes_a_line_of_another_file_follows_it() {
    let chain: String = (1..=2000).map(|it| format!("uint256 constant C{it} = C{} + 1;\n", it - 1)).collect();
    let base = format!("uint256 constant C0 = 0;\n{chain}contract Base {{ uint256[C2000] list; }}");
    let project = Project::new(&[
        ("src/Base.sol", &base),
        ("src/Derived.sol", "import './Base.sol'; contract Derived is Base {}"),
        ("src/Other.sol", "import './Base.sol'; contract Other {}"),
    ]);
    project.index("");
    project.replace("src/Base.sol", "contract Base", "// Moves it.\ncontract Base");
    assert_eq!(redone_for_fresh_rows(&project, "a comment"), 2);
    let warning = project.index("")["warnings"][1].to_string();
    assert!(warning.contains("`Derived`") && warning.contains("src/Base.sol:2003"), "{warning}");
}

#[test]
fn any_series_of_edits_inside_bodies_gives_the_rows_of_a_fresh_run() {
    let statements =
        ["owner = msg.sender;", "box.on = true;", "stop();", "space().count;", "last++;", "a = b;", "revert();", "f(;"];
    let (project, mut random) = (Project::new(&LAYERS), Rng::with_seed(1));
    project.index("");
    for step in 0..24 {
        for _ in 0..random.u8(1..3) {
            let (path, original) = LAYERS[random.usize(..2)];
            let text = if random.u8(..6) == 0 { original.into() } else { project.read(path) };
            let mut lines: Vec<&str> = text.lines().collect();
            let is_head = |at: &usize| lines[*at].trim_start().starts_with("function");
            let head = random.choice((0..lines.len()).filter(is_head).collect::<Vec<_>>()).unwrap();
            match random.u8(..4) {
                0 => lines.insert(head, "/// @dev More."),
                1 => lines.insert(random.usize(..lines.len()), "/* moves */"),
                _ => lines.insert(head + 1, random.choice(statements).unwrap()),
            }
            project.write(path, lines.join("\n"));
        }
        redone_for_fresh_rows(&project, &format!("step {step}"));
    }
}

#[test]
fn any_series_of_edits_to_declarations_values_and_comments_gives_the_rows_of_a_fresh_run() {
    for seed in variants::seeds() {
        let mut random = Rng::with_seed(seed);
        let mut files = variants::files();
        let project = Project::new(&[]);
        for file in &files {
            file.write(&project.root);
        }
        project.index("");
        // One edit at a time, since an edit that redoes a file would hide that another did not.
        let mut places = Vec::new();
        for (position, file) in files.iter().enumerate() {
            places.extend(file.variable_places().into_iter().map(|place| (position, place)));
        }
        random.shuffle(&mut places);
        let mut history = vec![format!("seed {seed}")];
        for (position, place) in places {
            history.push(files[position].edit(place, &mut random));
            files[position].write(&project.root);
            redone_for_fresh_rows(&project, &history.join("\n"));
        }
    }
}

#[test]
fn nothing_is_written_when_nothing_changed() {
    let project = Project::fixture("shop");
    project.index("");
    let modified = || fs::metadata(project.db()).unwrap().modified().unwrap();
    let before = modified();
    project.write("src/Shop.sol", project.read("src/Shop.sol"));
    assert_eq!(project.index("")["current"], true);
    assert_eq!(modified(), before);
}

fn edit(project: &Project, random: &mut Rng) {
    let files = walkdir::WalkDir::new(&project.root).sort_by_file_name().into_iter().map(|it| it.unwrap().into_path());
    let Some(file) = random.choice(files.filter(|it| it.extension() == Some("sol".as_ref())).collect::<Vec<_>>())
    else {
        return;
    };
    let text = fs::read_to_string(&file).unwrap();
    let mut lines: Vec<&str> = text.split('\n').collect();
    let line = random.usize(..lines.len());
    let renamed = match file.to_str().unwrap().strip_suffix("Moved.sol") {
        Some(before) => format!("{before}.sol"),
        None => file.to_str().unwrap().replace(".sol", "Moved.sol"),
    };
    match random.u8(..12) {
        0 => return fs::remove_file(file).unwrap(),
        1 | 2 => return fs::rename(file, renamed).unwrap(),
        3 => {
            return project
                .write("remappings.txt", random.choice(["", "@tokens/=lib/tokens/src/", "@tokens/=src/"]).unwrap());
        }
        4 => return project.write("foundry.toml", random.choice(["", "[profile.default]\ntest = 'lib'"]).unwrap()),
        5 => return fs::write(renamed, &text).unwrap(),
        6 | 7 => drop(lines.remove(line)),
        8 => lines.insert(line, lines[line]),
        9 => lines[line] = &lines[line][..lines[line].len() / 2],
        10 => lines.insert(0, "import 'src/Shop.sol';"),
        _ => lines.insert(line, "// moves what follows"),
    }
    fs::write(file, lines.join("\n")).unwrap();
}

#[test]
fn any_series_of_edits_gives_the_rows_of_a_fresh_run() {
    for seed in 0..4 {
        let mut random = Rng::with_seed(seed);
        let project = Project::fixture(if seed % 4 == 3 { "language" } else { "shop" });
        project.index("");
        for step in 0..8 {
            (0..random.u8(1..3)).for_each(|_| edit(&project, &mut random));
            redone_for_fresh_rows(&project, &format!("seed {seed}, step {step}"));
        }
    }
}

#[test]
fn check_tells_by_content_and_writes_nothing() {
    let project = Project::fixture("shop");
    expect!["there is no usable index; run `solidx index`"]
        .assert_eq(project.run("index --check").expect(1).stdout.lines().last().unwrap());
    assert_eq!(project.index_files(), [""; 0]);
    project.index("");
    let index = fs::read(project.db()).unwrap();
    project.run("index --check").expect(0);

    // The same size and the same time stamp.
    let file = project.root.join("src/libraries/Fee.sol");
    let modified = fs::metadata(&file).unwrap().modified().unwrap();
    project.replace("src/libraries/Fee.sol", "10_000", "20_000");
    fs::File::options().write(true).open(file).unwrap().set_modified(modified).unwrap();
    fs::rename(project.root.join("test/TestToken.sol"), project.root.join("test/Token.sol")).unwrap();
    expect![[r#"
        changed src/libraries/Fee.sol
        reconfigured test/Shop.t.sol
        removed test/TestToken.sol
        added test/Token.sol
        the index is out of date in 4 files; run `solidx index`
    "#]]
    .assert_eq(&project.run("index --check").expect(1).stdout);
    assert!(fs::read(project.db()).unwrap() == index);
}

#[test]
fn an_index_is_valid_in_another_checkout() {
    let (original, fresh) = (Project::fixture("shop"), Project::fixture("shop"));
    original.index("");
    fresh.index("");
    assert_same(&public_rows(&original.db()), &public_rows(&fresh.db()), "another folder");
    let copy = Project::copy_of(&original.root);
    copy.run("index --check").expect(0);
    assert_eq!(copy.index("")["current"], true);
}

#[test]
fn watch_follows_edits_new_dependencies_and_the_configuration() {
    struct Stopped(std::process::Child);
    impl Drop for Stopped {
        fn drop(&mut self) {
            let _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    let mut watcher = Stopped(project.command("index --watch --json").stdout(Stdio::piped()).spawn().unwrap());
    let (sender, reports) = std::sync::mpsc::channel();
    let output = BufReader::new(watcher.0.stdout.take().unwrap());
    std::thread::spawn(move || {
        output.lines().try_for_each(|line| sender.send(serde_json::from_str::<Value>(&line.unwrap())).ok())
    });
    let wait_for = |names: &[&str]| loop {
        reports.recv_timeout(std::time::Duration::from_secs(60)).unwrap().unwrap();
        if project.rows("SELECT name FROM nodes ORDER BY name") == names {
            break;
        }
    };
    wait_for(&["A"]);
    project.write("src/A.sol", "import 'dep/D.sol'; contract B {}");
    wait_for(&["B"]);
    project.write("lib/dep/src/D.sol", "contract D {}");
    wait_for(&["B", "D"]);
    project.write("lib/dep/src/D.sol", "contract Dep {}");
    wait_for(&["B", "Dep"]);
    project.write("foundry.toml", "[profile.default]\nsrc = 'lib'");
    wait_for(&["Dep"]);
}

const GATES: [(&str, &str); 4] = [
    (
        "src/Sets.sol",
        "struct Set { mapping(address => bool) has; }
        function isSame(address a, address b) pure returns (bool) { return a == b; }
        library Sets {
            function add(Set storage set, address who) internal { /* add */ }
            function pay(address to) internal { /* pay */ }
        }",
    ),
    (
        "src/Roles.sol",
        "import './Sets.sol';
        abstract contract Roles {
            address owner; mapping(address => bool) minters; Set members;
            modifier onlyOwner() { require(isSame(msg.sender, owner)); _; }
            function grant(address who) external onlyOwner { minters[who] = true; }
            function enlist() external { /* enlist */ }
            function join() external { Sets.add(members, msg.sender); }
            /* more */
        }",
    ),
    (
        "src/Token.sol",
        "import './Roles.sol';
        contract Token is Roles {
            uint256 supply;
            function mint() external { require(minters[msg.sender]); Sets.pay(msg.sender); supply++; }
            function vote() external { require(members.has[msg.sender]); supply++; }
        }",
    ),
    ("src/Last.sol", "import './Token.sol'; contract Last is Token {}"),
];

#[test]
fn an_edit_elsewhere_changes_who_can_call_a_function() {
    let project = Project::new(&GATES);
    project.index("");
    let open = || {
        let sql = "SELECT name FROM entry_points
                   WHERE contract = 'Last' AND access = 'open' AND name IN ('grant', 'mint', 'vote') ORDER BY name";
        project.rows(sql).join(" ")
    };
    assert_eq!(open(), "");
    for (path, old, new, opened) in [
        ("src/Roles.sol", "/* enlist */", "minters[msg.sender] = true;", "mint"),
        ("src/Roles.sol", "/* more */", "function set(address who) external { minters[who] = true; }", "mint"),
        ("src/Roles.sol", "require(isSame(msg.sender, owner));", "/* anyone */", "grant mint"),
        ("src/Sets.sol", "return a == b;", "return a != b;", "grant mint"),
        ("src/Sets.sol", "/* add */", "set.has[who] = true;", "vote"),
    ] {
        project.replace(path, old, new);
        redone_for_fresh_rows(&project, new);
        assert_eq!(open(), opened, "{new}");
        project.replace(path, new, old);
        redone_for_fresh_rows(&project, old);
        assert_eq!(open(), "", "{old}");
    }
}

#[test]
fn an_edit_elsewhere_changes_the_calls_of_a_function_and_their_order() {
    let project = Project::new(&GATES);
    project.index("");
    project.replace("src/Sets.sol", "/* pay */", "to.call('');");
    redone_for_fresh_rows(&project, "a call");
    assert_eq!(project.rows("SELECT name FROM entry_effects WHERE contract = 'Last' AND after_call"), ["Token.supply"]);
    let lines = || project.rows("SELECT site_path || ':' || line FROM entry_calls WHERE contract = 'Last'");
    assert_eq!(lines(), ["src/Token.sol:4"]);
    project.replace("src/Token.sol", "contract Token", "// Moves the call.\ncontract Token");
    redone_for_fresh_rows(&project, "a comment");
    assert_eq!(lines(), ["src/Token.sol:5"]);
}
