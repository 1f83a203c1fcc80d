// Runs an unpacked extension against the real server, and prints the first diagnostics it gets.
// With "watch" for the text, it prints what its command starts.
// VS Code itself is stood in for: what this does not name accepts any call and does nothing.

const Module = require("module");
const path = require("path");

const [folder, program, text] = process.argv.slice(2);

function lenient(members = {}) {
  return new Proxy(function () {}, {
    get(target, key) {
      if (key in members) return members[key];
      if (key === Symbol.iterator) return [][Symbol.iterator].bind([]);
      if (key === Symbol.toPrimitive) return () => "";
      if (key === "then") return undefined;
      return key in target ? target[key] : lenient();
    },
    apply: () => lenient(),
  });
}

async function finish(outcome) {
  console.log(JSON.stringify(outcome));
  await extension.deactivate();
  process.exit(0);
}

const uri = { scheme: "untitled", fsPath: "/my specs/$a.shift", toString: () => "untitled:new" };
const document = { uri, languageId: "shift", version: 1, getText: () => text };
const vscode = lenient({
  version: "1.82.0",
  env: { appName: "tests", language: "en" },
  Uri: { parse: () => uri },
  Diagnostic: class {
    constructor(range, message) {
      this.message = message;
    }
  },
  EventEmitter: class {
    event = lenient();
    fire() {}
    dispose() {}
  },
  CancellationTokenSource: class {
    token = { isCancellationRequested: false };
    cancel() {}
  },
  ProcessExecution: class {
    constructor(...started) {
      finish(started);
    }
  },
  commands: lenient({
    registerCommand: (name, command) => text === "watch" && name === "shiftdsl.watch" && command(uri),
  }),
  window: lenient({
    showErrorMessage: async (message, button) => {
      if (button === "Set the path") await finish([message]);
    },
  }),
  workspace: lenient({
    workspaceFolders: undefined,
    rootPath: undefined,
    textDocuments: [document],
    openTextDocument: async () => document,
    getConfiguration: () => ({ get: (key, fallback) => (key === "path" ? program : fallback) }),
  }),
  languages: lenient({
    match: ([selector], { languageId }) => Number(selector.language === languageId),
    createDiagnosticCollection: () =>
      lenient({ set: (_, diagnostics) => finish(diagnostics.map(({ message }) => message)) }),
  }),
});

const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
const extension = require(path.resolve(folder));
extension.activate({ subscriptions: [] });
