// Drives `solidx mcp` with the official TypeScript client, in the current folder, and prints what it sees.

const { Client } = require("@modelcontextprotocol/sdk/client/index.js");
const { StdioClientTransport } = require("@modelcontextprotocol/sdk/client/stdio.js");
const { ListRootsRequestSchema } = require("@modelcontextprotocol/sdk/types.js");
const fs = require("node:fs");
const { pathToFileURL } = require("node:url");

async function main() {
  const transport = new StdioClientTransport({ command: process.argv[2], args: ["mcp"] });
  transport.setProtocolVersion = (revision) => console.log("revision:", revision);
  const client = new Client({ name: "test", version: "0" }, { capabilities: { roots: { listChanged: true } } });
  let root = ".";
  client.setRequestHandler(ListRootsRequestSchema, () => ({ roots: [{ uri: pathToFileURL(root).href }] }));
  await client.connect(transport);
  console.log("server:", client.getServerVersion().name);
  const { tools } = await client.listTools();
  console.log("tools:", tools.map((it) => it.name).join(" "));
  const { resources } = await client.listResources();
  const { contents } = await client.readResource({ uri: resources[0].uri });
  console.log("resource:", contents[0].text.split("\n")[0]);

  const call = async ([name, args]) => {
    const { isError, content } = await client.callTool({ name, arguments: args });
    return `${name} ${isError ? "fails" : "gives"}: ${content[0].text.split("\n").at(-1).replaceAll("\t", " | ")}`;
  };
  const calls = [
    ["search", { query: "setRate" }],
    ["show", { name: "Vault.rate", source: true }],
    ["refs", { name: "Vault.lastDeposit" }],
    ["callers", { name: "Vault.withdraw(uint256)" }],
    ["entrypoints", { contracts: ["Vault"], writes: "rate" }],
    ["layout", { name: "CappedVault" }],
    ["selector", { data: "0x42966c68" }],
    ["check", { files: ["src/Vault.sol"] }],
    ["diff", { upgrade: ["Vault", "CappedVault"] }],
    ["query", { sql: "SELECT count(*) FROM nodes WHERE kind = 'error'" }],
    ["show", { name: "Added" }],
  ];
  console.log((await Promise.all(calls.map(call))).join("\n"));
  fs.writeFileSync("src/Added.sol", "contract Added {}");
  console.log(await call(["show", { name: "Added", source: true }]));

  root = "../another one";
  fs.mkdirSync(root);
  fs.writeFileSync(`${root}/Other.sol`, "contract Other {}");
  await client.sendRootsListChanged();
  console.log(await call(["show", { name: "Other", source: true }]));
  await client.close();
}

void main();
