"""Diagnostics, fixes, formatting and the outline, through the real server."""

import json
import random
import subprocess
import sys

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from shiftdsl._basics.limits import MAX_SPEC_BYTES
from shiftdsl._language.formatting import format_text
from tests.editor.client import CURSOR, Editor
from tests.editor.samples import EVERYTHING, EXAMPLE_TEXTS, TEMPLATE, errors, write_tables
from tests.support import COMMAND, cli, environment

WRONG = (
    '# \f \u2028 \x85\r\ntitle "é😀e\u0301😀"; slott 1h\rskills 𠮷田, nurse\n'
    "template a { start 06:00; length 8h; for 𠮷田, nurce }\nlimits { shifts"
)


def fixes(editor):
    where = lsp.Range(editor.cursor, editor.cursor)
    params = lsp.CodeActionParams(editor.document, where, lsp.CodeActionContext([]))
    actions = editor.request(lsp.TEXT_DOCUMENT_CODE_ACTION, params)
    return [editor.edited(action.edit.changes[editor.uri]) for action in actions]


def formatted(editor):
    params = lsp.DocumentFormattingParams(editor.document, lsp.FormattingOptions(8, False))
    return editor.edited(editor.request(lsp.TEXT_DOCUMENT_FORMATTING, params))


def outline(editor):
    params = lsp.DocumentSymbolParams(editor.document)
    return editor.request(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, params)


def test_the_diagnostics_are_those_of_check(editor, tmp_path):
    (tmp_path / "a.shift").write_bytes(WRONG.encode())
    expected = json.loads(cli("check", "--json", tmp_path / "a.shift").stdout)
    found = editor.open(WRONG)
    assert editor.encoding == "utf-16"
    assert [editor.text_in(d.range) for d in found] == ["slott", "nurce", "{", ""]
    assert [(d.range.start.line + 1, d.message) for d in found] == [
        (d["line"], f"{d['message']}\n{d['hint']}") for d in expected
    ]


LATE_IMPORTS = """
import pathlib, sys
from pygls.workspace import PositionCodec
from shiftdsl._editor import server

before = set(sys.modules)
buffer = server.Buffer("a.shift", sys.argv[1], pathlib.Path(), PositionCodec())
assert server.problems.problems(buffer) == []
for place in buffer.places:
    server.hover.hover(buffer, place.word.span.start)
    server.completion.completions(buffer, place.word.span.start)
server.skills.rename(buffer, buffer.text.index("nurse"), "carer")
late = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*late - sys.stdlib_module_names - {"shiftdsl"})
"""


def test_no_library_is_first_imported_while_the_server_reads_its_input(tmp_path):
    """On Windows that can hang."""
    write_tables(tmp_path)
    text = TEMPLATE + (
        'demand nurse from "two.csv" { calls { handle 3m; answer 80% in 20s } }\n'
        'demand aide from "book.xlsx" { sheet "March" }\n'
        "peak aide 06:30 { reach 1; share 50% }"
    )
    command = [sys.executable, "-c", LATE_IMPORTS, text]
    assert subprocess.check_output(command, cwd=tmp_path, env=environment()).split() == []


def test_a_diagnostic_leads_to_the_other_place(editor):
    (twice,) = editor.open(TEMPLATE + "demand a { 06:00 1 }\nlimits { shifts 3; shifts 4 }")
    (first,) = twice.related_information
    assert (first.location.uri, first.message) == (editor.uri, "first given here")
    assert editor.text_in(first.location.range) == "shifts 3"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-32"])
def test_an_editor_with_other_abilities(tmp_path, encoding):
    editor = Editor(tmp_path, [encoding, "utf-16"], has_tree=False)
    try:
        assert editor.encoding == encoding
        found = editor.open(WRONG.replace("nurce", f"nurce{CURSOR}"))
        assert [editor.text_in(d.range) for d in found[:2]] == ["slott", "nurce"]
        assert editor.text_in(editor.ask(lsp.TEXT_DOCUMENT_PREPARE_RENAME)) == "nurce"
        assert [symbol.location.uri for symbol in outline(editor)] == [editor.uri] * 5
    finally:
        editor.quit()


def test_diagnostics_follow_the_typing_and_go_on_closing(editor):
    text = TEMPLATE + "demand a { 06:00 1; 20:00 1 }"
    editor.open("")
    for length in range(len(text) + 1):
        editor.change(text[:length])
    assert [d.severity for d in editor.diagnostics()] == [lsp.DiagnosticSeverity.Warning]
    editor.close()
    assert editor.diagnostics() == []
    with pytest.raises(JsonRpcException, match="not open"):
        outline(editor)


def test_a_demand_file_is_read_again_when_it_changes(editor, tmp_path):
    assert "no such file" in editor.open(TEMPLATE + 'demand a from "a.csv"')[0].message
    (tmp_path / "a.csv").write_text("time,a\n06:00,1\n06:30,2\n")
    editor.notify(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, lsp.DidChangeWatchedFilesParams([]))
    assert editor.diagnostics() == []
    (tmp_path / "a.csv").unlink()
    editor.notify(lsp.TEXT_DOCUMENT_DID_SAVE, lsp.DidSaveTextDocumentParams(editor.document))
    assert "no such file" in editor.diagnostics()[0].message


def test_an_untitled_document_reads_from_the_workspace(editor):
    write_tables(editor.root)
    assert editor.open(TEMPLATE + 'demand nurse from "two.csv"', "untitled:Untitled-1") == []


def test_a_text_past_the_limit_is_refused(editor):
    assert "too large" in editor.open("#" * (MAX_SPEC_BYTES + 1))[0].message
    assert editor.ask(lsp.TEXT_DOCUMENT_HOVER) is None


@pytest.mark.parametrize(
    ("line", "mended"),
    [
        ('title "😀"; limitz { shifts 3 }', ['title "😀"; limits { shifts 3 }']),
        ("limits { short_share 30 }", ["limits { short_share 30% }"]),
        ("days mon-fri", ["days mon..fri"]),
        ("slot 30 minutes", ["slot 30m"]),
        ("weights for nurce {}", ["weights for nurse {}"]),
        ("slot 1h", []),
        ('demand aide from "./twoo.csv"', ['demand aide from "./two.csv"']),
        (
            'demand b from "two.csv" { column "aid" }',
            ['demand b from "two.csv" { column "aide" }'],
        ),
        (
            'demand b from "book.xlsx" { sheet "Marsh" }',
            ['demand b from "book.xlsx" { sheet "March" }'],
        ),
        (
            'demand b from "long.csv" { where "Queu" is "Sales" }',
            ['demand b from "long.csv" { where "Queue" is "Sales" }'],
        ),
        (
            'demand b from "long.csv" { where "Queue" is "Sale" }',
            ['demand b from "long.csv" { where "Queue" is "Sales" }'],
        ),
        (
            'demand b from "two.csv"',
            [f'demand b from "two.csv" {{ column "{name}" }}' for name in ("nurse", "aide")],
        ),
    ],
)
def test_quick_fixes(editor, tmp_path, line, mended):
    write_tables(tmp_path)
    start = TEMPLATE + "demand nurse { 06:00 1 }\n"
    editor.open(start + CURSOR + line)
    assert fixes(editor) == [start + text for text in mended]
    for text in mended:
        assert errors(editor.open(start + text)) == []


def test_each_way_to_merge_dates_is_a_fix(editor, tmp_path):
    rows = [f"2026-03-0{day},{time},{day}\n" for day in (2, 9) for time in ("06:00", "06:30")]
    (tmp_path / "a.csv").write_text("date,time,a\n" + "".join(rows))
    start = TEMPLATE + 'demand a from "a.csv"'
    editor.open(start + CURSOR)
    assert {start + " { typical mean }", start + " { typical max }"} < set(fixes(editor))


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_formatting(editor, mark, line_end):
    text = EVERYTHING.replace("\n  ", "\n").replace("}\n\n", "}\n").strip().replace("\n", line_end)
    editor.open(mark + text)
    assert formatted(editor) == mark + format_text(text) != editor.text


def test_formatting_leaves_a_syntax_error_alone(editor):
    editor.open(WRONG)
    assert formatted(editor) == WRONG


def test_outline(editor):
    editor.open("slot 1h\ndemand a on mon {\n06:00 1\n}\ntemplate late {\nstart 6am .. 7am\nlen")
    symbols = outline(editor)
    assert [(s.name, [(c.name, c.detail) for c in s.children]) for s in symbols] == [
        ("slot", []),
        ("demand a on mon", []),
        ("template late", [("start", "6am..7am"), ("len", "")]),
    ]
    assert editor.text_in(symbols[1].range) == "demand a on mon {\n06:00 1\n}"


def mangled(chance):
    text = chance.choice([EVERYTHING, *EXAMPLE_TEXTS])
    for _ in range(chance.randrange(4)):
        at = chance.randrange(len(text))
        scrap = chance.choice(["", "", "{", "}", '"', "\n", "#", "..", ",", " for ", "😀", "\0"])
        text = text[:at] + scrap + text[at + chance.randrange(12) :]
    at = chance.randrange(len(text))
    return text[:at] + CURSOR + chance.choice([text[at:], text[at:], ""])


def test_no_half_written_text_breaks_a_request(editor):
    chance = random.Random(7)
    for _ in range(60):
        editor.open(mangled(chance))
        for item in editor.ask(lsp.TEXT_DOCUMENT_COMPLETION).items:
            assert item.text_edit.range.start <= editor.cursor <= item.text_edit.range.end
        for symbol in outline(editor):
            assert symbol.name.strip()
            assert symbol.range.start <= symbol.selection_range.end <= symbol.range.end
        fixes(editor)
        formatted(editor)
        for cursor in (editor.cursor, lsp.Position(3, 999), lsp.Position(999, 0)):
            editor.cursor = cursor
            editor.ask(lsp.TEXT_DOCUMENT_HOVER)
            editor.ask(lsp.TEXT_DOCUMENT_DEFINITION)
    assert editor.messages == []


def test_rubbish_is_survived_and_standard_output_is_only_protocol():
    bodies = [
        b'{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}',
        b"{not json",
        b'{"jsonrpc": "2.0", "id": 2, "method": "no/such", "params": {}}',
        b'{"jsonrpc": "2.0", "method": "exit"}',
    ]
    data = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
    env = environment(SHIFTDSL_DEBUG="")
    result = subprocess.run(
        [*COMMAND, "lsp"], input=data, env=env, capture_output=True, timeout=240
    )
    rest, answers = result.stdout, []
    while rest:
        header, rest = rest.split(b"\r\n\r\n", 1)
        length = int(header.split(b"\r\n")[0].removeprefix(b"Content-Length: "))
        answers.append(json.loads(rest[:length]))
        rest = rest[length:]
    assert [answer["id"] for answer in answers if "id" in answer] == [1, 2]
    assert b"Traceback" not in result.stderr
    assert result.returncode == 1  # as the protocol asks of an exit without a shutdown
