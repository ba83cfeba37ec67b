"""Drives the `solidx mcp` on PATH with the official Python client, on a copy of fixtures/vault."""

import asyncio
import shutil
import tempfile
from pathlib import Path
from typing import Any

from mcp import Client, StdioServerParameters
from mcp.types import ListRootsResult, Root, TextContent, TextResourceContents

REPOSITORY = Path(__file__).parents[2]

# Each tool, its arguments, and a part of its answer.
CALLS: list[tuple[str, dict[str, Any], str]] = [
    ("search", {"query": "setRate"}, "src/Vault.sol:31\tfunction\tVault.setRate"),
    ("show", {"name": "Vault.setRate", "source": True}, "32\t        rate = newRate;"),
    ("refs", {"name": "Vault.rate"}, "src/Vault.sol:32\twrite"),
    ("callers", {"name": "Vault.withdraw(uint256)"}, "Keeper.drain"),
    ("entrypoints", {"writes": "Vault.rate"}, "onlyOwner"),
    ("layout", {"name": "CappedVault"}, "3\t0\t32\tCappedVault.cap"),
    ("selector", {"data": "0x42966c68"}, "burn(uint256)"),
    ("check", {"files": ["src/Vault.sol"]}, "0 errors"),
    ("diff", {"upgrade": ["CappedVault", "Vault"]}, "storage-deleted"),
    ("query", {"sql": "SELECT name FROM nodes WHERE kind = 'error'"}, "TooLittle"),
]


async def expect(client: Client, tool: str, arguments: dict[str, Any], part: str, is_error: bool = False) -> None:
    result = await client.call_tool(tool, arguments)
    assert result.is_error == is_error, result
    content, project = result.content
    assert isinstance(content, TextContent) and isinstance(project, TextContent), result
    assert part in f"{project.text}\n{content.text}", result


async def drive(project: Path, mode: str, revision: str) -> None:
    server = StdioServerParameters(command="solidx", args=["mcp"], cwd=project)
    async with Client(server, mode=mode) as client:
        assert client.protocol_version == revision, client.protocol_version
        tools = (await client.list_tools()).tools
        assert [it.name for it in tools] == [it[0] for it in CALLS], tools
        (resource,) = (await client.list_resources()).resources
        (schema,) = (await client.read_resource(resource.uri)).contents
        assert isinstance(schema, TextResourceContents)
        assert schema.text == (REPOSITORY / "schema.sql").read_text(encoding="utf-8")

        await asyncio.gather(*(expect(client, *call) for call in CALLS))
        await expect(client, "show", {"name": "Added"}, "no declaration", is_error=True)
        (project / "src/Added.sol").write_text("contract Added {}")
        await expect(client, "show", {"name": "Added"}, "src/Added.sol:1")
    print(f"the Python client in mode {mode} speaks {revision}, and each tool answers")


async def follow_roots(project: Path, mode: str) -> None:
    async def list_roots(context: object) -> ListRootsResult:
        return ListRootsResult(roots=[Root.model_validate({"uri": project.as_uri()})])

    server = StdioServerParameters(command="solidx", args=["mcp"], cwd=project.parent)
    async with Client(server, mode=mode, list_roots_callback=list_roots) as client:
        await expect(client, "show", {"name": "Vault"}, f"project: {project.resolve()}\nsrc/Vault.sol:")


for mode, revision in [("auto", "2026-07-28"), ("legacy", "2025-11-25")]:
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(REPOSITORY / "fixtures/vault", Path(folder, "vault"))
        asyncio.run(drive(copy, mode, revision))
        asyncio.run(follow_roots(copy, mode))
