// Starts `imp lsp`, and offers `imp run` and `imp verify` as commands.
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** By file, what was last given to `imp run`. */
const lastInputs = new Map<string, string>();

function settings(): { path: string; serverFlags: string[] } {
  const section = vscode.workspace.getConfiguration("imp");
  return { path: section.get("path", "imp"), serverFlags: section.get<string[]>("serverFlags", []) };
}

async function restartServer(): Promise<void> {
  await deactivate();
  const { path, serverFlags } = settings();
  client = new LanguageClient(
    "imp",
    "IMP",
    { command: path, args: ["lsp", ...serverFlags] },
    { documentSelector: [{ language: "imp" }] },
  );
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(`Cannot start '${path} lsp'. Install imp, or set imp.path.`);
  }
}

async function savedDocument(): Promise<vscode.TextDocument | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.isUntitled) {
    void vscode.window.showInformationMessage("Save the program to a file first.");
    return undefined;
  }
  return document && (!document.isDirty || (await document.save())) ? document : undefined;
}

/** A task has a terminal for `read`, and no shell sees the words. */
async function startTask(command: string, words: string[]): Promise<void> {
  const execution = new vscode.ProcessExecution(settings().path, [command, ...words]);
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, command, "imp", execution);
  task.presentationOptions = { clear: true, focus: command === "run" };
  await vscode.tasks.executeTask(task);
}

async function run(): Promise<void> {
  const file = (await savedDocument())?.fileName;
  if (file === undefined) return;
  const inputs = await vscode.window.showInputBox({
    prompt: "Inputs and flags, with spaces only between them",
    placeHolder: "n=10 a=[3,1,2]",
    value: lastInputs.get(file),
  });
  if (inputs === undefined) return;
  lastInputs.set(file, inputs);
  await startTask("run", [file, ...inputs.split(/\s+/).filter((word) => word !== "")]);
}

async function verify(): Promise<void> {
  const file = (await savedDocument())?.fileName;
  const flags = settings().serverFlags.filter((flag) => flag !== "--no-verify");
  if (file !== undefined) await startTask("verify", [file, ...flags]);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("imp.run", run),
    vscode.commands.registerCommand("imp.verify", verify),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("imp")) await restartServer();
    }),
  );
  await restartServer();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
