// Starts `shiftdsl lsp` for .shift files, and again when the path to it is changed.

const os = require("os");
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

exports.activate = async (context) => {
  demandFiles = vscode.workspace.createFileSystemWatcher("**/*.{csv,tsv,txt,xlsx}");
  context.subscriptions.push(demandFiles, vscode.workspace.onDidChangeConfiguration(restartIfMoved));
  await start();
};

exports.deactivate = stop;
