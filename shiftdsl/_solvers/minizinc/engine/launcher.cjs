// Makes the WebAssembly build of MiniZinc act like the `minizinc` executable:
//
//   node launcher.cjs FOLDER ARGUMENT...
//
// Without arguments it stays, and takes each line of its input for a command line, as a JSON list.
// It ends each answer with {"type":"exit","code":…}. Only the first pays for starting up.
//
// `--slim-library SOLVER_FOLDER` is our own flag: see slim_library.cjs.
//
// The build is a web worker, so this gives it the few globals of one.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
const { slimLibrary } = require("./slim_library.cjs");

const [folder, ...given] = process.argv.slice(2);
const isPersistent = given.length === 0;
const [STDOUT, STDERR] = [1, isPersistent ? 1 : 2];
const slimLibraries = new Map(); // by solver and model
let send, memory, takeFiles;
let hasBegun = false;

// The solver blocks this thread, so a buffered write would not leave until it had finished.
function write(descriptor, text) {
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(fs.writeSync(descriptor, rest));
    } catch (error) {
      if (error.code !== "EAGAIN") process.exit(1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

// Node's own report would print the worker's whole minified source.
function fail(error) {
  write(STDERR, `Error: ${String(error?.message ?? error).slice(0, 500)}\n`);
  process.exit(1);
}

// The worker has a file system of its own, so the files named are copied into it.
function request(commandLine) {
  const files = {};
  const args = commandLine.map((argument, index) => {
    if (!/\.(mzn|dzn|json)$/.test(argument)) return argument;
    const name = `${index}-${path.basename(argument)}`;
    files[name] = fs.readFileSync(argument, "utf8");
    return name;
  });
  const jsonStream = args.includes("--json-stream");
  return { jsonStream, files, args: args.filter((argument) => argument !== "--json-stream") };
}

function readLibraryFiles(names) {
  return new Promise((resolve) => {
    takeFiles = resolve;
    send({ readStdlibFiles: names });
  });
}

async function run(commandLine) {
  const message = request(commandLine);
  const flag = message.args.indexOf("--slim-library");
  if (flag >= 0) {
    const [, solverFolder] = message.args.splice(flag, 2, "-I", "slim");
    const model = message.files[message.args.find((argument) => argument.endsWith(".mzn"))];
    const key = solverFolder + model;
    if (!slimLibraries.has(key)) {
      slimLibraries.set(key, await slimLibrary(readLibraryFiles, solverFolder, model));
    }
    for (const [name, text] of Object.entries(slimLibraries.get(key))) {
      message.files[`slim/${name}`] = text;
    }
  }
  send(message);
}

function begin() {
  hasBegun = true;
  if (!isPersistent) return run(given);
  const lines = require("node:readline").createInterface({ input: process.stdin });
  // Chuffed keeps its state in globals, and no solver frees all it takes, so memory is put back.
  const untouched = new Uint8Array(memory.buffer).slice();
  lines.on("line", (line) => {
    new Uint8Array(memory.buffer).set(untouched);
    run(JSON.parse(line));
  });
}

function receive(message) {
  if (message.type === "ready") {
    if (!hasBegun) begin(); // it is ready again after each run
  } else if (message.type === "readStdlibFiles") {
    takeFiles(message.files);
  } else if (message.type === "exit") {
    const code = message.code === 0 ? 0 : 1;
    write(STDOUT, message.stdout ?? "");
    write(STDERR, message.stderr ?? "");
    if (!isPersistent) process.exit(code);
    write(STDOUT, `\n${JSON.stringify({ type: "exit", code })}\n`);
  } else if (message.type === "stdout" || message.type === "stderr") {
    write(message.type === "stdout" ? STDOUT : STDERR, `${message.value.trimEnd()}\n`);
  } else {
    write(STDOUT, `${JSON.stringify(message)}\n`);
  }
}

const read = (name) => fs.readFileSync(path.join(folder, name));

// Just enough of a response for the worker's loader: Node's own class is slow to load.
async function fetch(name) {
  const chunks = name.endsWith(".data") ? [read(name)] : [];
  const reader = { read: async () => ({ done: chunks.length === 0, value: chunks.pop() }) };
  return { ok: true, headers: new Map(), body: { getReader: () => reader } };
}

async function instantiateStreaming(_, imports) {
  const { instance } = await WebAssembly.instantiate(read("minizinc.wasm"), imports);
  memory = Object.values(instance.exports).find((value) => value instanceof WebAssembly.Memory);
  return { instance };
}

process.on("uncaughtException", fail);
const globals = {
  globalThis: { WorkerGlobalScope: true, TextDecoder },
  self: { location: { href: "file:///" } },
  location: { pathname: "/" },
  process: undefined,
  postMessage: receive,
  addEventListener: (_, listener) => (send = (data) => listener({ data })),
  fetch,
  console: { log() {}, warn() {}, error: fail },
  WebAssembly: { __proto__: WebAssembly, instantiateStreaming },
};
// As parameters, the globals are reached faster than those of a context of its own would be.
const worker = vm.compileFunction(String(read("minizinc-worker.js")), Object.keys(globals));
worker(...Object.values(globals));
send({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });
