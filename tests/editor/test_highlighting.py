"""Each highlighter must see the words as the grammar does."""

import json
import re
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename

import shiftdsl
from shiftdsl._basics.diagnostics import Source
from shiftdsl._editor.glossary import MEANINGS
from shiftdsl._language.grammar import (
    CONTEXTS,
    ROW,
    Node,
    example,
    first_words,
    keywords,
    parse_statement,
)
from shiftdsl._language.words import scan
from tests.editor.samples import EVERYTHING, EXAMPLE_TEXTS, need, parsed
from tests.support import ROOT

HERE = Path(__file__).parent
VSCODE = ROOT / "editors" / "vscode"
VIM = ROOT / "editors" / "vim"
TEXT = "".join([EVERYTHING, *EXAMPLE_TEXTS])


NAMES_IN = dict.fromkeys(["template", "templates", "template_run", "never", "code"], "template")


def leaves(node, parent):
    if node.kind == "NAME":
        yield node.span, (NAMES_IN | {"day_range": "day"}).get(parent, "skill")
    elif node.kind == "keyword" and node.text in keywords():
        yield node.span, "keyword"
    elif node.kind != "keyword" and not node.parts:
        yield node.span, "text" if node.kind == "TEXT" else "value"
    for part in node.parts:
        yield from leaves(part, parent if node.kind == "name_list" else node.kind)


def classes(statements):
    for statement in statements:
        yield from leaves(statement.node, None)
        yield from classes(statement.body)


def assert_like_the_grammar(styles, prefixes):
    """`styles` has one for each character of TEXT, and `prefixes` how each class's must start."""
    comments = [(w.span, "comment") for w in scan(Source("", TEXT)) if w.kind == "comment"]
    wrong = [
        (span.line, span.text, expected, styles[span.start : span.end])
        for span, expected in [*classes(parsed(TEXT).statements), *comments]
        if not all(styles[at].startswith(prefixes[expected]) for at in range(span.start, span.end))
    ]
    assert wrong == []


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=240, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def need_npm_packages():
    is_there = shutil.which("npm") and (VSCODE / "node_modules").is_dir()
    need(is_there, "Node.js, and `npm install` in editors/vscode")


def test_the_sample_has_every_keyword():
    found = classes(parsed(EVERYTHING).statements)
    assert {span.text for span, kind in found if kind == "keyword"} == keywords()


def test_keywords_are_in_step_with_the_grammar():
    for path, updated in runpy.run_path(ROOT / "editors/update.py")["GRAMMARS"].items():
        text = path.read_text(encoding="utf-8")
        assert updated(text) == text, "run editors/update.py"
    assert {key.split()[-1] for key in MEANINGS} == keywords()


@pytest.mark.parametrize("context", CONTEXTS)
def test_each_statement_has_an_example_that_is_right_in_its_block(context):
    for keyword in first_words(context):
        line = example(keyword, context)
        assert context == ROW or line.startswith(keyword)
        words = scan(Source("", re.sub(r"\{.*\}", "{}", line)))
        assert isinstance(parse_statement(words, context), Node)


def test_pygments():
    lexer = get_lexer_for_filename("ward.shift")
    styles = [str(token) for _, token, text in lexer.get_tokens_unprocessed(TEXT) for _ in text]
    prefixes = {
        "keyword": "Token.Keyword",
        "template": "Token.Name.Class",
        "skill": "Token.Name.Variable",
        "day": "Token.Name.Constant",
        "value": "Token.Literal.Number",
        "text": "Token.Literal.String",
        "comment": "Token.Comment",
    }
    assert_like_the_grammar(styles, prefixes)


@given(st.text('for 1.,;{}"#\n\r\té😀'))
def test_pygments_loses_no_character(text):
    tokens = get_lexer_by_name("shift").get_tokens_unprocessed(text)
    assert "".join(part for _, _, part in tokens) == text


def test_textmate():
    need_npm_packages()
    prefixes = {
        "keyword": ("keyword.control", "keyword.other"),
        "template": "entity.name",
        "skill": "variable",
        "day": "support.constant",
        "value": "constant.numeric",
        "text": "string",
        "comment": "comment",
    }
    assert_like_the_grammar(json.loads(run("node", HERE / "tokenize.js", input=TEXT)), prefixes)


def neovim(script, folder, *files):
    """Runs a Lua script, and gives what it returns."""
    need(shutil.which("nvim"), "Neovim")
    (folder / "script.lua").write_text(script, encoding="utf-8")
    lua = (
        "lua local _, result = pcall(dofile, 'script.lua');"
        "vim.fn.writefile({vim.fn.json_encode(result)}, 'result.json')"
    )
    start = ["nvim", "--clean", "--headless", "-n", "--cmd", f"lua vim.opt.rtp:prepend([[{VIM}]])"]
    run(*start, *files, "-c", lua, "-c", "qa!", cwd=folder, stdin=subprocess.DEVNULL)
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def test_vim(tmp_path):
    (tmp_path / "all.shift").write_text(TEXT, encoding="utf-8")
    script = """
    local groups = {}
    for row, line in ipairs(vim.fn.getline(1, '$')) do
      for index = 0, vim.fn.strchars(line) do
        local id = vim.fn.synID(row, vim.fn.byteidx(line, index) + 1, true)
        table.insert(groups, vim.fn.synIDattr(id, 'name'))
      end
    end
    return groups
    """
    names = ("template", "skill", "day", "value", "text", "comment")
    prefixes = {name: f"shift{name.title()}" for name in names}
    prefixes["keyword"] = ("shiftStatement", "shiftKeyword")
    assert_like_the_grammar(neovim(script, tmp_path, "all.shift"), prefixes)


def test_neovim_with_the_set_up_lines_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    manual = (ROOT / "docs/editors.md").read_text(encoding="utf-8")
    set_up = next(b for b in re.findall(r"```lua\n(.*?)```", manual, re.S) if "start_client" in b)
    text = 'title "é😀";skills   nurse;demand nurce{06:00 1}\ntemplate a{start 06:00;length 8h}\n'
    (tmp_path / "a.shift").write_text(text, encoding="utf-8")
    script = """
    vim.cmd('edit a.shift')
    local function count() return #vim.diagnostic.get(0, { severity = 1 }) end
    assert(vim.wait(60000, function() return count() > 0 end, 20), 'no diagnostics')
    local found = vim.diagnostic.get(0, { severity = 1 })[1]
    local function ask(method, params)
      return select(2, next(vim.lsp.buf_request_sync(0, method, params, 60000))).result
    end
    local params = vim.lsp.util.make_range_params(0, 'utf-16')
    params.context = { diagnostics = {} }
    vim.lsp.util.apply_workspace_edit(ask('textDocument/codeAction', params)[1].edit, 'utf-16')
    assert(vim.wait(60000, function() return count() == 0 end, 20), 'still wrong')
    local edits = ask('textDocument/formatting', vim.lsp.util.make_formatting_params())
    vim.lsp.util.apply_text_edits(edits, vim.fn.bufnr(), 'utf-16')
    return { found.col, found.end_col, vim.fn.getline(1, '$') }
    """
    column = text.encode().index(b"nurce")
    lines = ['title "é😀"', "skills nurse", "demand nurse { 06:00 1 }"]
    lines.append("template a { start 06:00; length 8h }")
    assert neovim(set_up + script, tmp_path) == [column, column + 5, lines]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The packed extension, away from any node_modules."""
    need_npm_packages()
    folder = tmp_path_factory.mktemp("vsix")
    copy = folder / "source"
    shutil.copytree(VSCODE, copy, ignore=shutil.ignore_patterns("node_modules", "dist", "*.vsix"))
    (copy / "node_modules").symlink_to(VSCODE / "node_modules")
    run("npm", "run", "--no-update-notifier", "package", cwd=copy)
    with zipfile.ZipFile(copy / f"shiftdsl-{shiftdsl.__version__}.vsix") as package:
        package.extractall(folder)
    return folder / "extension"


def test_the_packed_extension_is_whole_and_starts_the_server(unpacked):
    contributes = json.loads((unpacked / "package.json").read_text())["contributes"]
    for name in (contributes["grammars"][0]["path"], contributes["languages"][0]["configuration"]):
        assert json.loads((unpacked / name).read_text())
    program = Path(sys.executable).with_name("shiftdsl")
    (message,) = json.loads(run("node", HERE / "activate.js", unpacked, program, "slott 1h"))
    assert 'did you mean "slot"?' in message
    (message,) = json.loads(run("node", HERE / "activate.js", unpacked, unpacked / "none", ""))
    assert "Cannot start" in message
    started = json.loads(run("node", HERE / "activate.js", unpacked, program, "watch"))
    assert started == [str(program), ["run", "/my specs/$a.shift", "--watch"], {"cwd": "/my specs"}]
