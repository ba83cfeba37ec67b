import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import {
  commands,
  ProcessExecution,
  Task,
  TaskRevealKind,
  TaskScope,
  tasks,
  Uri,
  window,
  workspace,
} from "vscode";
import type { LanguageClient, Location, Position } from "vscode-languageclient/node";

export interface ForgeRun {
  root: string;
  arguments: string[];
  label: string;
}

export async function showLocations(
  client: LanguageClient,
  uri: string,
  position: Position,
  locations: Location[],
): Promise<void> {
  const convert = client.protocol2CodeConverter;
  await commands.executeCommand(
    "editor.action.showReferences",
    convert.asUri(uri),
    convert.asPosition(position),
    locations.map((location) => convert.asLocation(location)),
  );
}

/** Where the server looks for it too. An editor that was not started from a shell often lacks Foundry on its PATH. */
function findForge(): string {
  const name = process.platform === "win32" ? "forge.exe" : "forge";
  const folders = [...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute), join(homedir(), ".foundry", "bin")];
  return folders.map((folder) => join(folder, name)).find(existsSync) ?? name;
}

/** forge runs the compiler that the project names, and its tests may run programs, so this needs the user's trust. */
export async function runForge(run: ForgeRun): Promise<void> {
  if (!workspace.isTrusted) {
    const manage = "Manage Workspace Trust";
    if ((await window.showWarningMessage("Tests run only in a trusted workspace.", manage)) === manage) {
      await commands.executeCommand("workbench.trust.manage");
    }
    return;
  }
  await workspace.saveAll();
  const root = Uri.parse(run.root);
  const forge = workspace.getConfiguration("solidx").get<string | null>("forge") || findForge();
  const profile = workspace.getConfiguration("solidx").get<string | null>("profile");
  // No shell reads the arguments.
  const execution = new ProcessExecution(forge, run.arguments, {
    cwd: root.fsPath,
    env: profile ? { FOUNDRY_PROFILE: profile } : {},
  });
  const scope = workspace.getWorkspaceFolder(root) ?? TaskScope.Workspace;
  const task = new Task({ type: "solidx", arguments: run.arguments }, scope, run.label, "forge", execution, []);
  task.presentationOptions = { reveal: TaskRevealKind.Always, clear: true, focus: run.arguments.includes("--debug") };
  await tasks.executeTask(task);
}
