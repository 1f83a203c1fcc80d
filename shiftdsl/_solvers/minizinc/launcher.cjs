// Makes the WebAssembly build of MiniZinc act like the `minizinc` executable:
//
//   node launcher.cjs FOLDER ARGUMENT...
//
// The build is a web worker, so this gives it the few globals of one.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

const [folder, ...commandLine] = process.argv.slice(2);
const [STDOUT, STDERR] = [1, 2];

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
function request() {
  const files = {};
  const args = commandLine.map((argument, index) => {
    if (!/\.(mzn|dzn|json)$/.test(argument)) return argument;
    const name = `${index}${path.extname(argument)}`;
    files[name] = fs.readFileSync(argument, "utf8");
    return name;
  });
  const jsonStream = args.includes("--json-stream");
  return { jsonStream, files, args: args.filter((argument) => argument !== "--json-stream") };
}

function receive(message) {
  if (message.type === "ready") {
    setImmediate(() => send(request()));
  } else if (message.type === "exit") {
    write(STDOUT, message.stdout ?? "");
    write(STDERR, message.stderr ?? "");
    process.exit(message.code === 0 ? 0 : 1);
  } else if (message.type === "stdout" || message.type === "stderr") {
    write(message.type === "stdout" ? STDOUT : STDERR, message.value);
  } else {
    write(STDOUT, `${JSON.stringify(message)}\n`);
  }
}

let send;
const location = { href: "file:///", pathname: "/" };
process.on("uncaughtException", fail);
const worker = vm.createContext({
  WorkerGlobalScope: class {},
  location,
  self: { location },
  postMessage: receive,
  addEventListener: (_, listener) => (send = (data) => listener({ data })),
  fetch: async (name) =>
    new Response(fs.readFileSync(path.join(folder, name)), {
      headers: { "Content-Type": "application/wasm" },
    }),
  console: { log() {}, warn() {}, error: fail },
  WebAssembly,
  TextDecoder,
  URL,
  clearTimeout,
  crypto,
  performance,
  setTimeout,
});
vm.runInContext(fs.readFileSync(path.join(folder, "minizinc-worker.js"), "utf8"), worker);
send({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });
