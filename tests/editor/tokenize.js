// Prints the innermost scope of each character of standard input, by VS Code's own tokenizer.

const fs = require("fs");
const path = require("path");

const extension = path.join(__dirname, "../../editors/vscode");
const load = require("module").createRequire(path.join(extension, "package.json"));
const oniguruma = load("vscode-oniguruma");
const textmate = load("vscode-textmate");

async function main() {
  const [{ scopeName, path: file }] = load("./package.json").contributes.grammars;
  await oniguruma.loadWASM(fs.readFileSync(load.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({ onigLib: oniguruma, loadGrammar: async () => load(file) });
  const grammar = await registry.loadGrammar(scopeName);
  const scopes = [];
  let state = textmate.INITIAL;
  for (const line of fs.readFileSync(0, "utf8").split("\n")) {
    const result = grammar.tokenizeLine(line, state);
    for (const token of result.tokens) {
      const characters = [...line.slice(token.startIndex, token.endIndex)];
      scopes.push(...characters.map(() => token.scopes.at(-1)));
    }
    scopes.push(scopeName);
    state = result.ruleStack;
  }
  console.log(JSON.stringify(scopes));
}

main();
