#!/usr/bin/env python3
"""Counts how often real projects use each name of forge-std and OpenZeppelin, and writes prior.tsv beside this file.

It fetches the packages below with `npm pack`, and only reads their archives.
"""

import re
import subprocess
import tarfile
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# A package, and the folder in it that has the library. The `forge-std` on npm is years old, so a project's copy is read.
LIBRARIES = [
    ("@openzeppelin/contracts@5.7.0", "."),
    ("@uniswap/v4-periphery@1.0.3", "lib/v4-core/lib/forge-std/src"),
]

# Few packages have their tests and scripts. The first five do.
PROJECTS = [
    "@bananapus/core-v5@0.0.4",
    "@eth-optimism/contracts-bedrock@0.16.0",
    "@layerzerolabs/oft-evm@4.0.1",
    "@uniswap/v4-periphery@1.0.3",
    "@zoralabs/zora-1155-contracts@2.13.2",
    "@across-protocol/contracts@5.0.27",
    "@imtbl/contracts@3.1.1",
    "@limitbreak/creator-token-standards@5.0.0",
    "@superfluid-finance/ethereum-contracts@1.15.2",
    "@zoralabs/nft-drop-contracts@1.14.1",
]

# One use may be an accident.
MIN_USES = 2

COMMENT_OR_STRING = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL)
IMPORT = re.compile(r"\bimport\b[^;]*;")
# A member of `abi` is one token with it, so that it is not taken for a library's `encode`.
TOKEN = re.compile(r"(?:abi\.)?[\w$]+|\S")
TYPE_OR_MODIFIER = re.compile(r"\b(?:contract|interface|library|struct|enum|modifier)\s+([\w$]+)")
CALLABLE = re.compile(r"\b(?:function|event|error)\s+([\w$]+)")
STATE_VARIABLE = re.compile(r"\b(?:constant|internal|public)\s+([\w$]+)\s*[=;]")


def solidity_files(package: str) -> Iterator[tuple[PurePosixPath, str]]:
    with tempfile.TemporaryDirectory() as folder:
        pack = ["npm", "pack", "--loglevel=error", "--ignore-scripts", package]
        subprocess.run(pack, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        with tarfile.open(next(Path(folder).glob("*.tgz")), "r|gz") as archive:
            for member in archive:
                if member.isfile() and member.name.endswith(".sol") and (file := archive.extractfile(member)):
                    path = PurePosixPath(*PurePosixPath(member.name).parts[1:])
                    yield path, file.read().decode(errors="replace")


def code_of(text: str) -> str:
    return IMPORT.sub("", COMMENT_OR_STRING.sub(" ", text))


def role_of(path: PurePosixPath) -> str:
    if path.name.endswith(".t.sol") or {"test", "tests"} & set(path.parts):
        return "test"
    if path.name.endswith(".s.sol") or {"script", "scripts"} & set(path.parts):
        return "script"
    return "source"


def slot_after(token: str) -> str:
    if token == ".":
        return "member"
    return "statement" if token in (";", "{", "}") else "operand"


def uses(code: str, types_and_modifiers: set[str], values: set[str]) -> Iterator[tuple[str, str]]:
    """The slot and the name of each use. A value counts only before `(` or `.`, since variables share such names."""
    own = {name for pattern in (TYPE_OR_MODIFIER, CALLABLE, STATE_VARIABLE) for name in pattern.findall(code)}
    tokens = TOKEN.findall(code)
    for before, name, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_use = name in types_and_modifiers or (name in values and after in ("(", "."))
        if is_use and (before == "." or name not in own):
            yield slot_after(before), name


def main() -> None:
    types_and_modifiers: set[str] = set()
    values: set[str] = set()
    for package, folder in LIBRARIES:
        code = "\n".join(code_of(text) for path, text in solidity_files(package) if path.is_relative_to(folder))
        if not code:
            raise SystemExit(f"{package} has no Solidity in {folder}")
        types_and_modifiers.update(TYPE_OR_MODIFIER.findall(code))
        values.update(CALLABLE.findall(code), STATE_VARIABLE.findall(code))

    counts: Counter[tuple[str, str, str]] = Counter()
    for package in PROJECTS:
        for path, text in solidity_files(package):
            role = role_of(path)
            is_vendored = path.parts[0] == "lib"
            # Tests and scripts mostly get forge-std through a base of their own.
            if not is_vendored and (role != "source" or "openzeppelin" in text):
                counts.update((role, slot, name) for slot, name in uses(code_of(text), types_and_modifiers, values))

    rows = ["\t".join([*key, str(count)]) + "\n" for key, count in sorted(counts.items()) if count >= MIN_USES]
    Path(__file__).with_name("prior.tsv").write_text("".join(rows), newline="\n")


if __name__ == "__main__":
    main()
