// Prints solc's verdict on each program, in the form of `Verdict` in verdicts.rs.
// Its arguments are the folder of the npm package `solc`, and a file of programs.

const fs = require("node:fs");

const [solcFolder, inputFile] = process.argv.slice(1);
const { evmVersion, programs } = JSON.parse(fs.readFileSync(inputFile, "utf8"));
const outputSelection = { "*": { "": ["ast"], "*": ["storageLayout", "transientStorageLayout"] } };
let solc = require(solcFolder);

function judge(program) {
  const sources = Object.fromEntries(Object.entries(program).map(([path, content]) => [path, { content }]));
  const request = JSON.stringify({ language: "Solidity", sources, settings: { evmVersion, outputSelection } });
  let output;
  try {
    output = JSON.parse(solc.compile(request));
  } catch {
    // The instance is of no use after a crash, such as an overflow of its stack.
    Object.keys(require.cache).forEach((file) => delete require.cache[file]);
    solc = require(solcFolder);
    return { verdict: "Crashed" };
  }
  const errors = (output.errors ?? []).filter((error) => error.severity === "error");
  if (errors.length === 0) {
    return { verdict: "Valid", ...facts(output) };
  }
  // Only an internal error has no code.
  const codes = errors.flatMap((error) => error.errorCode ?? []);
  return codes.length > 0 ? { verdict: "Invalid", codes } : { verdict: "Crashed" };
}

function facts(output) {
  const paths = new Map(Object.entries(output.sources).map(([path, source]) => [source.id, path]));
  const place = (location) => {
    const [start, , file] = location.split(":").map(Number);
    return `${paths.get(file)}:${start}`;
  };
  const nodes = nodesOf(output.sources, []);
  const named = nodes.filter((node) => node.nameLocation && !node.nameLocation.startsWith("-1"));
  const declarations = new Map(named.map((node) => [node.id, place(node.nameLocation)]));

  const bindings = [];
  for (const { location, target } of nodes.flatMap(usesIn)) {
    // Built-in names have no declaration.
    if (declarations.has(target)) {
      bindings.push(`${place(location)} is ${declarations.get(target)}`);
    }
  }

  const selectors = [];
  for (const node of named) {
    const selector = node.functionSelector ?? node.errorSelector ?? node.eventSelector;
    if (selector) {
      selectors.push(`${declarations.get(node.id)} has 0x${selector}`);
    }
  }

  const slots = [];
  for (const [path, { ast }] of Object.entries(output.sources)) {
    for (const contract of ast.nodes.filter((node) => node.nodeType === "ContractDefinition")) {
      const { storageLayout, transientStorageLayout } = output.contracts[path][contract.name];
      for (const [space, layout] of Object.entries({ storage: storageLayout, transient: transientStorageLayout })) {
        for (const { astId, slot, offset } of layout.storage) {
          slots.push(`${declarations.get(contract.id)} keeps ${declarations.get(astId)} at ${space} ${slot}+${offset}`);
        }
      }
    }
  }
  return { bindings, selectors, slots };
}

function usesIn(node) {
  const target = node.referencedDeclaration;
  switch (node.nodeType) {
    case "Identifier":
      return [{ location: node.src, target }];
    case "MemberAccess":
      return [{ location: node.memberLocation, target }];
    case "IdentifierPath":
      return [{ location: node.nameLocations.at(-1), target }];
    case "InlineAssembly":
      return node.externalReferences.map((use) => ({ location: use.src, target: use.declaration }));
    default:
      return [];
  }
}

function nodesOf(value, found) {
  if (value?.nodeType) {
    found.push(value);
  }
  if (value && typeof value === "object") {
    Object.values(value).forEach((child) => nodesOf(child, found));
  }
  return found;
}

process.stdout.write(JSON.stringify(programs.map(judge)));
