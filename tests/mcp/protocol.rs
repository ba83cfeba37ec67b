//! The lists, the resource, the official client from npm, and how calls and the server end.

use crate::agent::Agent;
use crate::project::Project;
use crate::tools;
use expect_test::expect;
use serde_json::{Value, json};
use std::process::Stdio;

#[test]
fn the_tools_and_their_arguments() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    let tools = agent.request("tools/list", json!({}))["result"]["tools"].take();
    let mut listing = String::new();
    for tool in tools.as_array().unwrap() {
        let name = tool["name"].as_str().unwrap();
        let schema = &tool["inputSchema"];
        assert!(tool["description"].as_str().unwrap().contains("Use it"), "{name}");
        assert_eq!(tool["annotations"]["readOnlyHint"], true);
        let argument = |(name, property): (&String, &Value)| {
            assert!(property["description"].is_string(), "{name}");
            let is_required = schema["required"].as_array().is_some_and(|it| it.contains(&json!(name)));
            format!("{name}{}: {}", if is_required { "" } else { "?" }, property["type"].as_str().unwrap())
        };
        let arguments: Vec<_> = schema["properties"].as_object().unwrap().iter().map(argument).collect();
        listing += &format!("{name}({})\n", arguments.join(", "));
    }
    expect![[r#"
        search(kind?: string, no_tests?: boolean, offset?: integer, project?: string, query: string)
        show(name: string, offset?: integer, project?: string, source?: boolean)
        refs(name: string, no_tests?: boolean, offset?: integer, project?: string)
        callers(name: string, no_tests?: boolean, offset?: integer, project?: string)
        entrypoints(all?: boolean, brief?: boolean, contracts?: array, offset?: integer, open?: boolean, project?: string, writes?: string)
        layout(expand?: boolean, name: string, offset?: integer, project?: string)
        selector(data: string, offset?: integer, project?: string)
        check(files?: array, offset?: integer, project?: string)
        diff(allow?: array, base?: string, offset?: integer, only?: string, project?: string, upgrade?: array)
        query(offset?: integer, project?: string, sql: string)
    "#]]
    .assert_eq(&listing);
    assert_eq!(project.index_files(), [""; 0]);

    let views = agent.call("query", json!({"sql": "SELECT name FROM sqlite_schema WHERE type = 'view'"}));
    let description = tools[9]["description"].as_str().unwrap();
    views.lines().skip(1).for_each(|view| assert!(description.contains(view), "{view}"));
}

#[test]
fn the_schema_is_the_only_resource() {
    let project = Project::new(&[]);
    let mut agent = Agent::new(&project);
    let uri = agent.request("resources/list", json!({}))["result"]["resources"][0]["uri"].take();
    let read = agent.request("resources/read", json!({"uri": uri}));
    assert_eq!(read["result"]["contents"][0]["text"], include_str!("../../schema.sql"));
    let other =
        agent.request("resources/read", json!({"uri": format!("file://{}/foundry.toml", project.root.display())}));
    assert_eq!(other["error"]["message"], "the only resource is solidx://schema.sql");
}

#[test]
fn a_bad_message_does_not_end_the_server() {
    let project = Project::new(&[]);
    let mut agent = Agent::new(&project);
    for line in ["not JSON", r#"{"jsonrpc": "2.0", "id": 7, "method": "pi"#, &"[".repeat(1000)] {
        agent.write(line);
        let response = agent.receive();
        assert_eq!(response["error"]["code"], -32700, "{response}");
        assert_eq!(response["id"], Value::Null);
    }
    agent.write(" \r");
    expect![[r#"{"code":-32602,"message":"there is no tool `index`; call one of search, show, refs, callers, entrypoints, layout, selector, check, diff, query"}"#]].assert_eq(&agent.request("tools/call", json!({"name": "index"}))["error"].to_string());
}

#[test]
fn arguments_that_a_client_has_turned_into_strings() {
    let project = Project::fixture("vault");
    let mut agent = Agent::new(&project);
    let calls = [
        (
            "show",
            json!({"name": "Vault", "source": "True", "offset": "3"}),
            json!({"name": "Vault", "source": true, "offset": 3}),
        ),
        ("show", json!({"name": "Vault", "source": "false", "offset": ""}), json!({"name": "Vault"})),
        ("diff", json!({"upgrade": r#"["CappedVault", "Vault"]"#}), json!({"upgrade": ["CappedVault", "Vault"]})),
        ("check", json!({"files": "src/Vault.sol"}), json!({"files": ["src/Vault.sol"]})),
        ("layout", json!(r#"{"name": "Vault"}"#), json!({"name": "Vault"})),
    ];
    for (tool, quoted, plain) in calls {
        assert_eq!(agent.call(tool, quoted), agent.call(tool, plain));
    }
    assert!(agent.call("search", json!({"query": "null"})).contains("has `null`"));
    assert!(agent.fail("show", json!({"name": "Vault", "source": "perhaps"})).contains("expected a boolean"));
}

#[test]
fn without_a_client_it_ends_in_silence() {
    let project = Project::new(&[]);
    let outcome = project.outcome(project.command("mcp").stdin(Stdio::null())).expect(0);
    assert_eq!(outcome.stdout + &outcome.stderr, "");
    assert!(project.run("mcp nowhere").expect(2).stderr.starts_with("error: cannot open nowhere"));
}

#[test]
fn the_official_client_from_npm() {
    let project = Project::fixture("vault");
    let sdk = tools::package("@modelcontextprotocol/sdk", "1.32.3");
    let mut node = project.program("node");
    node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mcp/client.cjs")).arg(env!("CARGO_BIN_EXE_solidx"));
    node.env("NODE_PATH", sdk.ancestors().nth(2).unwrap());
    expect![[r#"
        revision: 2025-11-25
        server: solidx
        tools: search show refs callers entrypoints layout selector check diff query
        resource: -- The format of `.solidx.db`.
        search gives: src/Vault.sol:31 | function | Vault.setRate | function setRate(uint16 newRate) external onlyOwner
        show gives: 11 |     uint16 public rate;
        refs gives: src/Vault.sol:18 | write | Vault.deposit | Vault.lastDeposit | lastDeposit = block.timestamp;
        callers gives: script/Keeper.sol:11 | call | base | Keeper.drain | IVault.withdraw(uint256) | vault.withdraw(1 ether);
        entrypoints gives:     reads       Owned.owner, Owned.renounced
        layout gives: storage | 3 | 0 | 32 | CappedVault.cap | uint256 | src/Vault.sol:50
        selector gives: 0x42966c68 | function | burn(uint256) | Vault.burn | src/Vault.sol:36
        check gives: 0 errors, 0 warnings in 1 file (embedded)
        diff gives: 0 breaking changes, 0 warnings, 1 other change in 1 contract
        query gives: 3
        show fails: error: the index has no declaration `Added`; write a name as Contract, Contract.member or 'member(types)', or find it with `search`
        show gives: 1 | contract Added {}
        show gives: 1 | contract Other {}
    "#]].assert_eq(&project.outcome(&mut node).expect(0).stdout);
}

/// Starts a `check` whose compiler hangs, and does `end`. Returns only once that compiler has ended.
#[cfg(unix)]
fn ends_the_compiler(end: impl FnOnce(&mut Agent, u64)) {
    let project = Project::new(&[("src/A.sol", "contract A {}")]);
    let pipe = project.outer.join("pipe");
    project.outcome(project.program("mkfifo").arg(&pipe)).expect(0);
    project.fake_solc("../solc", &format!("exec 3>'{}'\nsleep 30\necho 'still running' >&3", pipe.display()));
    let mut agent = Agent::with_flags(&project, "--solc ../solc");
    let id = agent.start("check", json!({}));
    let pipe = std::fs::File::open(pipe).unwrap();
    end(&mut agent, id);
    assert_eq!(std::io::read_to_string(pipe).unwrap(), "");
}

#[test]
#[cfg(unix)]
fn a_cancelled_call_leaves_no_process() {
    ends_the_compiler(|agent, id| {
        agent.notify("notifications/cancelled", json!({"requestId": id}));
        assert_eq!(agent.request("ping", json!({}))["result"], json!({}));
    });
}

#[test]
#[cfg(unix)]
fn a_server_whose_input_closes_leaves_no_process() {
    ends_the_compiler(|agent, _| assert!(agent.server.wait().unwrap().success()));
}

#[test]
#[cfg(unix)]
fn a_killed_server_leaves_no_process() {
    ends_the_compiler(|agent, _| agent.server.kill().unwrap());
}
