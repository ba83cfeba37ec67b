import { type Disposable, MarkdownString, StatusBarAlignment, ThemeColor, Uri, window } from "vscode";

/** What the server's `solidx/status` says of one project. */
export interface ProjectStatus {
  root: string;
  index: { state: "indexing" | "ready" | "missing" | "failed"; detail: string };
  compiler: { state: "unchecked" | "off" | "ready" | "missing" | "failed"; detail: string };
}

/** The state of the index and of solc, for the project of the Solidity file in front. */
export class StatusItem implements Disposable {
  private readonly item = window.createStatusBarItem("solidx.status", StatusBarAlignment.Left);
  private readonly listener = window.onDidChangeActiveTextEditor(() => this.show());
  private projects: ProjectStatus[] = [];
  private isRunning = true;

  constructor() {
    this.item.name = "solidx";
    this.item.command = "solidx.showCommands";
    this.show();
  }

  update(projects: ProjectStatus[], isRunning = true): void {
    this.projects = projects;
    this.isRunning = isRunning;
    this.show();
  }

  dispose(): void {
    this.listener.dispose();
    this.item.dispose();
  }

  private show(): void {
    const document = window.activeTextEditor?.document;
    if (document?.languageId !== "solidity") {
      this.item.hide();
      return;
    }
    const holding = this.projects.filter(({ root }) => document.uri.path.startsWith(`${Uri.parse(root).path}/`));
    const project = holding.sort((a, b) => b.root.length - a.root.length)[0] ?? this.projects[0];
    const states = [project?.index.state, project?.compiler.state];
    const hasFault = !this.isRunning || states.includes("failed") || states.includes("missing");
    const icon = states.includes("indexing") ? "sync~spin" : hasFault ? "warning" : "check";
    this.item.text = `$(${icon}) solidx${this.isRunning ? (project ? summary(project) : "") : ": stopped"}`;
    this.item.backgroundColor = hasFault ? new ThemeColor("statusBarItem.warningBackground") : undefined;
    this.item.tooltip =
      project && new MarkdownString().appendText(`Index: ${project.index.detail}\nCompiler: ${project.compiler.detail}`);
    this.item.show();
  }
}

function summary({ index, compiler }: ProjectStatus): string {
  const ofIndex = { indexing: "indexing", ready: "indexed", missing: "no index", failed: "indexing failed" };
  const ofCompiler = { unchecked: "", off: "", ready: compiler.detail, missing: "no solc", failed: "solc failed" };
  return `: ${[ofIndex[index.state], ofCompiler[compiler.state]].filter(Boolean).join(", ")}`;
}
