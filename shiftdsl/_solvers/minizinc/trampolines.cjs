// Speeds up the pinned WebAssembly build, without changing what it computes.
//
// The build catches C++ exceptions in JavaScript: every call that may throw leaves WebAssembly
// for a wrapper (Emscripten's `invoke_*`), which calls back in. MiniZinc's compiler spends a quarter
// of its time crossing over. This makes the same wrappers as a small WebAssembly module:
//
//   wrapper(pointer, ...arguments) {
//     stack = stackSave();
//     try { return table[pointer](...arguments); } catch { caught(stack); return 0; }
//   }
"use strict";

// The pinned build's minified names.
const WRAPPER_MARK = "rn(1,0)";
const EXPORTS = { table: "nb", setThrew: "tb", stackRestore: "vb", stackSave: "xb" };

// From the binary format of WebAssembly.
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const [I32, I64, F32, F64, FUNCREF, FUNC, VOID] = [0x7f, 0x7e, 0x7d, 0x7c, 0x70, 0x60, 0x40];
const [TRY, CATCH_ALL, END, CALL, CALL_INDIRECT] = [0x06, 0x19, 0x0b, 0x10, 0x11];
const [GET, SET] = [0x20, 0x21];
const [TABLE_COPY, TABLE_SIZE] = [[0xfc, 14], [0xfc, 16]];
const ZERO = {
  [I32]: [0x41, 0],
  [I64]: [0x42, 0],
  [F32]: [0x43, ...Array(4).fill(0)],
  [F64]: [0x44, ...Array(8).fill(0)],
};

// Our module's tables, and its first three types.
const [POINTERS, HELPERS, SOURCE] = [0, 1, 2];
const [STACK_SAVE_TYPE, CAUGHT_TYPE, COPY_TYPE] = [0, 1, 2];

const number = (n) => (n < 128 ? [n] : [(n & 127) | 128, ...number(n >> 7)]);
const vector = (items) => [...number(items.length), ...items.flat()];
const name = (text) => vector([...Buffer.from(text)]);
const section = (id, items) => [id, ...vector(vector(items))];
const type = (parameters, results) => [FUNC, ...vector(parameters), ...vector(results)];

// The name, parameters and results of each import. The build imports only functions.
function importsOf(bytes) {
  let at = HEADER.length;
  const next = () => (bytes[at++] < 128 ? bytes[at - 1] : (bytes[at - 1] & 127) + 128 * next());
  const list = (item) => Array.from({ length: next() }, item);
  const text = () => Buffer.from(list(() => bytes[at++])).toString();
  const skipSectionHeader = () => (next(), next());
  skipSectionHeader();
  const types = list(() => (next(), { parameters: list(next), results: list(next) }));
  skipSectionHeader();
  return list(() => ({ space: text(), key: text(), kind: next(), ...types[next()] }));
}

function wrapperBody({ parameters, results }, calleeType) {
  const stack = parameters.length;
  const passed = parameters.slice(1).flatMap((_, index) => [GET, index + 1]);
  return vector([
    ...vector([[1, I32]]),
    ...[...ZERO[I32], CALL_INDIRECT, STACK_SAVE_TYPE, HELPERS, SET, stack],
    ...[TRY, results[0] ?? VOID, ...passed, GET, 0, CALL_INDIRECT, ...calleeType, POINTERS],
    ...[CATCH_ALL, GET, stack, CALL, 0, ...(ZERO[results[0]] ?? []), END, END],
  ]);
}

// Exports each wrapper, and `copy`, which fills the table POINTERS from SOURCE.
function assemble(wrappers) {
  const ownType = (index) => number(3 + 2 * index);
  const calleeType = (index) => number(4 + 2 * index);
  const tableImport = (key) => [...name("our"), ...name(key), 1, FUNCREF, 0, 0];
  const exported = ({ key }, index) => [...name(key), 0, ...number(index + 1)];
  const copy = [0, ...ZERO[I32], ...ZERO[I32], ...TABLE_SIZE, SOURCE, ...TABLE_COPY, POINTERS];
  return new Uint8Array([
    ...HEADER,
    ...section(SECTION.type, [
      ...[type([], [I32]), type([I32], []), type([], [])],
      ...wrappers.flatMap(({ parameters, results }) => [
        type(parameters, results),
        type(parameters.slice(1), results),
      ]),
    ]),
    ...section(SECTION.import, [
      [...name("our"), ...name("caught"), 0, CAUGHT_TYPE],
      ...["pointers", "helpers", "source"].map(tableImport),
    ]),
    ...section(SECTION.function, [[COPY_TYPE], ...wrappers.map((_, index) => ownType(index))]),
    ...section(SECTION.export, [{ key: "copy" }, ...wrappers].map(exported)),
    ...section(SECTION.code, [
      vector([...copy, SOURCE, END]),
      ...wrappers.map((wrapper, index) => wrapperBody(wrapper, calleeType(index))),
    ]),
  ]);
}

// As `WebAssembly.instantiate`, for the build compiled from `bytes`.
async function instantiate(module, bytes, imports) {
  const all = importsOf(bytes);
  const given = imports[all[0].space];
  const wrappers = all.filter(({ key }) => String(given[key]).includes(WRAPPER_MARK));
  const assembled = assemble(wrappers);
  if (!WebAssembly.validate(assembled)) return WebAssembly.instantiate(module, imports);

  let thrown;
  const noting = (original) => (...values) => {
    try {
      return original(...values);
    } catch (error) {
      throw (thrown = error);
    }
  };
  function caught(stack) {
    instance.exports[EXPORTS.stackRestore](stack);
    if (thrown?.excPtr === undefined) throw thrown; // an exit or an abort, not a C++ exception
    instance.exports[EXPORTS.setThrew](1, 0);
  }

  // The build needs the wrappers before it has a table, so they get a copy of it afterwards.
  const pointers = new WebAssembly.Table({ element: "anyfunc", initial: 0 });
  const helpers = new WebAssembly.Table({ element: "anyfunc", initial: 1 });
  const ours = new WebAssembly.Module(assembled);
  const link = (source) =>
    new WebAssembly.Instance(ours, { our: { caught, pointers, helpers, source } }).exports;
  const fast = link(helpers);
  const chosen = Object.fromEntries(all.map(({ key }) => [key, fast[key] ?? noting(given[key])]));
  const instance = await WebAssembly.instantiate(module, { [all[0].space]: chosen });
  const table = instance.exports[EXPORTS.table];
  pointers.grow(table.length);
  link(table).copy();
  helpers.set(0, instance.exports[EXPORTS.stackSave]);
  return instance;
}

module.exports = { instantiate };
