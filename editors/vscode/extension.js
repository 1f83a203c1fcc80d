// Starts `shiftdsl lsp` for .shift files, and again when the path to it is changed. A command
// starts `shiftdsl run --watch`.

const os = require("os");
const { basename, dirname } = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let demandFiles;

function program() {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? ".";
  const path = vscode.workspace.getConfiguration("shiftdsl").get("path") || "shiftdsl";
  return path.replace(/^~(?=[/\\])/, os.homedir).replace("${workspaceFolder}", () => folder);
}

async function start() {
  const command = program();
  client = new LanguageClient(
    "shiftdsl",
    "shiftdsl",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "shift" }], synchronize: { fileEvents: demandFiles } },
  );
  try {
    await client.start();
  } catch {
    offerSetting(command);
  }
}

async function offerSetting(command) {
  const message = `Cannot start "${command} lsp". Install shiftdsl, or say where it is.`;
  if (await vscode.window.showErrorMessage(message, "Set the path")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "shiftdsl.path");
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function restartIfMoved(change) {
  if (change.affectsConfiguration("shiftdsl.path")) {
    await stop();
    await start();
  }
}

// As a task, the program gets the file's name with no shell between, and its last words stay.
async function watch(uri = vscode.window.activeTextEditor?.document.uri) {
  const document = uri && (await vscode.workspace.openTextDocument(uri));
  if (document?.languageId !== "shift" || document.isUntitled) {
    await vscode.window.showErrorMessage("Open a .shift file that has been saved, and try again.");
    return;
  }
  if (document.isDirty) await document.save();
  const options = vscode.workspace.getConfiguration("shiftdsl", uri).get("runOptions") ?? [];
  const spec = uri.fsPath;
  const run = new vscode.ProcessExecution(program(), ["run", spec, "--watch", ...options], {
    cwd: dirname(spec),
  });
  const scope = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.TaskScope.Workspace;
  const name = `Watch ${basename(spec)}`;
  await vscode.tasks.executeTask(
    new vscode.Task({ type: "shiftdsl", spec }, scope, name, "shiftdsl", run, []),
  );
}

exports.activate = async (context) => {
  demandFiles = vscode.workspace.createFileSystemWatcher("**/*.{csv,tsv,txt,xlsx}");
  context.subscriptions.push(demandFiles, vscode.workspace.onDidChangeConfiguration(restartIfMoved));
  context.subscriptions.push(vscode.commands.registerCommand("shiftdsl.watch", watch));
  await start();
};

exports.deactivate = stop;
