// Cuts MiniZinc's standard library down to what one model can reach.
//
// MiniZinc reads and type-checks its whole library at each run. In WebAssembly that takes longer
// than a round's search does. What is left here takes about a third of the time.
//
// The patterns fit the pinned build. A definition that is missed gives an error, or a plan that the
// scorer rejects, and never a proof: only rounds use this library.
"use strict";

const ENTRIES = ["stdlib.mzn", "solver_redefinitions.mzn"]; // MiniZinc includes these by itself
// What the compiler calls although no model names it. Operators are kept too.
const IMPLICIT = new RegExp(
  "^(?:'.*|(?:int|bool|array_int|array_bool|array_var_int|mzn|enum|to_enum|index_set|slice).*" +
    "|float_(?:lin_)?(?:eq|le|lt|dom)|\\w+2(?:int|float)|array\\wd|show.*JSON|format|element" +
    "|if_then_else|forall|exists|clause|set_in|var_dom|lin_exp|abs|deopt|occurs|absent)$",
);
// Our models have no optional or set variables, no variable index into a table of two or more
// dimensions, and no order on arrays.
const UNUSED_SIGNATURE = /var opt\b|var set|idx2/;
const UNUSED_CALL = /\blex_less(?:eq)?\(/;

const TOKEN = /"(?:\\.|[^"\\])*"|'[^'\n]*'|\/\*[^]*?\*\/|%.*|[;(){}[\]]/g;
const NAME = /^(?:function [^:]*:|predicate|test)\s*('[^']*'|\w+)\s*\(/;
const BODY = /(?<![<>=!'~])=(?![='])/;

const words = (text) => text.match(/\w+/g) ?? [];

// The statements of a file, without comments.
function statements(source) {
  const text = source.replace(TOKEN, (token) => ("/%".includes(token[0]) ? " " : token));
  const found = [];
  let [depth, first] = [0, 0];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if ("({[".includes(token)) depth += 1;
    if (")}]".includes(token)) depth -= 1;
    if (token === ";" && depth === 0) {
      found.push(text.slice(first, index));
      first = index + 1;
    }
  }
  return [...found, text.slice(first)].map((each) => each.trim()).filter(Boolean);
}

function parsed(text) {
  const body = text.search(BODY);
  const head = body < 0 ? text : text.slice(0, body);
  const signature = head.replace(/::\s*\w+|:\s*\w+\s*(?=[,)])|\s+/g, "").replace(",)", ")");
  return { text, name: NAME.exec(text)?.[1], head, signature, hasBody: body >= 0 };
}

// Every statement of the library, with a solver's own files in place of the standard ones.
async function wholeLibrary(readFiles, solverFolder) {
  const names = new Set(ENTRIES);
  const items = [];
  for (const name of names) {
    const paths = [`${solverFolder}/${name}`, `std/${name}`];
    const files = await readFiles(paths);
    for (const text of statements(files[paths[0]] ?? files[paths[1]])) {
      const included = /^include\s*"(.*)"/.exec(text);
      if (included) names.add(included[1]);
      else items.push(parsed(text));
    }
  }
  return items;
}

// The files that are to hide the library's own, by name.
async function slimLibrary(readFiles, solverFolder, model) {
  const all = await wholeLibrary(readFiles, solverFolder);
  const defined = new Set(all.filter((item) => item.hasBody).map((item) => item.signature));
  // The compiler refuses to start without the declarations of its built-in functions.
  const isOptional = ({ name, text, signature }) =>
    name && name !== "'default'" && (defined.has(signature) || /^predicate|output_only/.test(text));
  const isUnused = (item) => UNUSED_SIGNATURE.test(item.head) || UNUSED_CALL.test(item.text);
  const items = all.filter((item) => !(isOptional(item) && isUnused(item)));

  const reached = new Set(statements(model).flatMap(words));
  const overloads = new Map();
  for (const { name, text } of items) {
    if (!name) words(text).forEach((word) => reached.add(word));
    else overloads.set(name, `${overloads.get(name) ?? ""} ${text}`);
    if (name && IMPLICIT.test(name)) reached.add(name);
  }
  for (const name of reached) {
    if (!overloads.has(name)) continue;
    for (const word of [`${name}_reif`, `${name}_imp`, ...words(overloads.get(name))]) {
      reached.add(word);
    }
  }
  const kept = items.filter((item) => !isOptional(item) || reached.has(item.name));
  return { [ENTRIES[0]]: kept.map((item) => `${item.text};\n`).join(""), [ENTRIES[1]]: "" };
}

module.exports = { slimLibrary };
