"""Completion, hover, definition and rename, through the real server."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

import shiftdsl
from shiftdsl._basics.calendar import WEEKDAYS
from shiftdsl._language.grammar import TOP, first_words
from tests.editor.samples import TEMPLATE, write_tables

IN_TEMPLATE = (
    "break break_gap breaks cost end for handover hours length longest_stretch on people staff"
)


def completions(editor, text):
    editor.open(text)
    items = editor.ask(lsp.TEXT_DOCUMENT_COMPLETION).items
    return sorted(items, key=lambda item: item.sort_text)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("‸", " ".join(sorted(first_words(TOP)))),
        ("template a {\n  ‸", f"{IN_TEMPLATE} start works"),
        ("template a {\n  start 6am\n  le‸\n}\nlimits {}", f"{IN_TEMPLATE} works start"),
        ("smoothing { reach 1; ‸}", "share reach"),
        ("peak a 11:00 {‸}", "into reach share"),
        (
            'demand a from "x" { calls {\n‸\n} }',
            "abandon answer concurrency handle occupancy patience shrinkage",
        ),
        ("backlog a { by 22:00; ‸}", "within by"),
        ("skills a, b\nrole r covers a\nbacklog ‸", "a b"),
        ('demand a from "x" { typical ‸ }', "each max mean"),
        ("template a { break 1h ‸ }", "after at between if not paid"),
        ("template a { break 1h not in ‸", "first last"),
        ("limits { understaffing ‸", "allowed at none"),
        ("demand a ‸", "from on"),
        ("demand a {\n‸\n}", ""),
        ("template ‸", ""),
        ("slot 1h # see ‸", ""),
        ('title "a ‸ b"', ""),
        ("skills a, break\npeak ‸", "a break"),
        ("skills a, b\ndemand ‸", "a b"),
        ("template t { for a, ‸ }\ndemand a {}\ndemand b {}", "b"),
        ("skills ‸\ndemand a {}\npeak b 11:00", "a b"),
        ("demand ‸\npeak b 11:00", "b"),
        ("skills a, b\nrole r covers a\ntemplate t { cost 1 for ‸", "a b r"),
        ("skills a, b\nrole r covers a\nlimits { understaffing none for ‸", "a b"),
        ("skills a, b\nrole r covers a\nrole s covers a, ‸", "b"),
        ("role r covers a\ndemand ‸", "a"),
        ("template t { works 5 days ‸", "in"),
        ("template a {}\ntemplate b {}\nrota { templates a, ‸", "b"),
        ("template a {}\nrota { in_a_row ‸", "a"),
        ("template a {}\nrota { never a then ‸", "a off"),
        ("skills a, b\nrole r covers a\nrota for ‸", "a b r"),
        ("days ‸", " ".join(WEEKDAYS)),
        ("days mon..wed\npeak a on mon..‸", "mon tue wed"),
        ("days odd, even\ntemplate t { on ‸", "odd even"),
        ("demand a from ‸", "book.xlsx long.csv one.csv two.csv"),
        ('demand a from "two.csv" {\n  column ‸', "nurse aide"),
        ('demand a from "two.csv" { calls { handle column "‸" } }', "nurse aide"),
        ('demand a from "long.csv" { where ‸ }', "Queue People"),
        ('demand a from "book.xlsx" { sheet ‸ }', "March April"),
        ('demand a from "book.xlsx" { column ‸; sheet "April" }', "Spring"),
        ('demand a from "two.csv" { column "aide"‸ }', ""),
        ('skills a, b\njob "x" ‸', "a b"),
        ('job "x" a 10:00..11:00 { people 1 }\ntemplate t { for ‸', "a"),
        ('jobs a from "two.csv" { people "‸" }', "nurse aide"),
        ('demand a from "missing.csv" { column ‸ }', ""),
    ],
)
def test_completion(editor, tmp_path, text, labels):
    write_tables(tmp_path)
    assert [item.label for item in completions(editor, text)] == labels.split()


@pytest.mark.parametrize("typed", ["‸", "nu‸", '"‸"', '"nu‸', '"n‸x"'])
def test_completion_replaces_what_was_typed(editor, tmp_path, typed):
    write_tables(tmp_path)
    line = 'title "😀"; demand a from "two.csv" {{ column {} }}'
    item = completions(editor, line.format(typed))[0]
    assert editor.edited([item.text_edit]) == line.format('"nurse"')
    assert item.filter_text.startswith(typed.split("‸")[0])


EARLY = "start 06:00..08:00; length 7h..8h; break 1h not in first 2h or last 2h"
PEAK = "demand a { 11:00 7 8 }\nsmoothing { reach 1h; share 50% }\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sl‸ot 1h", "**Γ**"),
        ("smoothing { ‸reach", "**τ**"),
        ("smoothing { share‸ 1 }", "**β**"),
        ("smoothing { reach 1 sl‸ot }", "Counts a duration"),
        ("limits { shi‸fts 3 }", "**η**"),
        ("limits { short‸_share 3% }", "**φ**"),
        ("limits { short‸_share 3% }", "distinct shifts, not people"),
        ("peak a 11:00 { ‸reach 1 }", "counts from the peak's edges"),
        ("limits { st‸aff 3 }", "start work on one day"),
        ("template a { st‸aff 3 }", "this template's shifts"),
        # Five starts, and five, six or seven places for the break.
        (f"template sh‸are {{ {EARLY} }}\nlimits {{", "`share` allows **90 shifts**"),
        (f"temp‸late a {{ {EARLY} }}", "start at 06:00..08:00 and last 7h..8h"),
        ("template ‸a { start 06:00 }", "once the errors are mended"),
        (
            PEAK + "pe‸ak a 11:00..12:00",
            "**budget 7** of a demand of 15; window 10:00..11:00 and 12:00..13:00",
        ),
        (
            PEAK + "days mon, tue\npeak a 11:‸00 { into 14:00..15:00; share 100% }",
            "**budget 7** of a demand of 7; window tue 14:00..15:00",
        ),
        (PEAK.replace("8", "x") + "peak ‸a 11:00..12:00", "once the errors are mended"),
        (PEAK.replace("50%", "50") + "peak ‸a 11:00..12:00", "once the errors are mended"),
        ('demand a from "no.csv"\npeak ‸a 11:00 { reach 1; share 1 }', "once the errors are"),
        ("skills a, b\nrole ‸r covers a, b", "role `r` covers `a` or `b`"),
        ("template a { works 5 days ‸in a row }", "follow one another"),
        ("demand ‸a { 11:00 7 8 }", "7.5 hours of work, and at most 8 people, at 11:30"),
        ("demand a { 11pm 7 8 ‸1 }", "1 person at 00:00..00:30"),
    ],
)
def test_hover(editor, text, expected):
    editor.open(text)
    assert expected in editor.ask(lsp.TEXT_DOCUMENT_HOVER).contents.value


@pytest.mark.parametrize("text", ["# sl‸ot", 'title "sl‸ot"', "days sl‸ot", "slot 1h  ‸"])
def test_no_hover(editor, text):
    editor.open(text)
    assert editor.ask(lsp.TEXT_DOCUMENT_HOVER) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("backlog ‸a { within 4h; by 24:00 }", "within 4h and by 24:00"),
        ("backlog a { ‸by 22:00 }", "Work must be done by"),
        ("backlog ‸a { by 22:00 }", "mean of 2 scenarios, rounded up. The highest needs 8 people"),
        ("pe‸ak a 06:00 { reach 1; share 50% }", "**budget 4** of a demand of 8"),
    ],
)
def test_hover_on_backlogs_and_scenarios(editor, tmp_path, text, expected):
    (tmp_path / "a.csv").write_text("time,2026-03-02,2026-03-03\n06:00,2,8\n06:30,1,1\n")
    editor.open(f'{TEMPLATE}demand a from "a.csv" {{ typical each }}\n{text}')
    assert expected in editor.ask(lsp.TEXT_DOCUMENT_HOVER).contents.value


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("demand b {}\npeak ‸b 11:00\nskills a, b", [2]),
        ("peak b‸ 11:00\ndemand a {}\ndemand b on mon {}\ndemand b on tue {}", [2]),
        ("skills caf\u00e9\npeak ‸cafe\u0301", [0]),
        ("skills a\ntemplate t { for ‸r }\nrole r covers a", [2]),
        ("role r covers ‸a\nskills a", [1]),
        ("skills a\npeak ‸b 11:00", []),
        ("skills a\ntemplate ‸a {}", []),
    ],
)
def test_definition(editor, text, lines):
    editor.open(text)
    assert [found.range.start.line for found in editor.ask(lsp.TEXT_DOCUMENT_DEFINITION)] == lines


def renamed(editor, text, name):
    editor.open(text)
    edit = editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name=name)
    return editor.edited(edit.changes[editor.uri])


def test_rename_and_references_go_by_position(editor):
    text = """title "😀 for"; skills @, b  # for
    days for, on
    template for { start 06:00; length 8h; for b, @; on for }
    demand @ on for { 06:00 1 }
    limits { staff 3 for @ }
    weights for @ { under 2 }
    peak @ on"""
    old = text.replace("@", "f‸or", 1).replace("@", "for")
    assert renamed(editor, old, "señor") == text.replace("@", "señor")
    for with_declaration, count in ((True, 6), (False, 5)):
        context = lsp.ReferenceContext(with_declaration)
        assert len(editor.ask(lsp.TEXT_DOCUMENT_REFERENCES, context=context)) == count


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("skills ‸a, b", "b", "already a skill"),
        ("demand ‸a {}\ndemand b {}", "b", "already a skill"),
        ("skills ‸a", "two words", "not a name"),
        ("skills ‸a", "", "not a name"),
        ("ski‸lls a", "b", "only a skill"),
        ("skills ‸a\n" + "?\n" * 200 + "demand a {}", "b", "mend its errors"),
    ],
    ids=lambda text: text[:20],
)
def test_rename_refuses(editor, text, name, reason):
    with pytest.raises(JsonRpcException, match=reason):
        renamed(editor, text, name)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"two.csv"  # x', '"two.csv" { column "nurse" }  # x'),
        ('"two.csv" {}', '"two.csv" { column "nurse" }'),
        ('"two.csv" { typical max }', '"two.csv" { column "nurse"; typical max }'),
        (
            '"two.csv" {  # x\n  typical max\n}',
            '"two.csv" {  # x\n  column "nurse"\n  typical max\n}',
        ),
        ('"two.csv" { column 2 }', '"two.csv" { column 2 }'),
        ('"one.csv"', '"one.csv"'),
    ],
)
@pytest.mark.parametrize("name", ["aide", "carer"])
def test_rename_keeps_the_demand_of_a_file(editor, tmp_path, old, new, name):
    write_tables(tmp_path)
    text = renamed(editor, f"{TEMPLATE}demand ‸nurse from {old}", name)
    assert text == f"{TEMPLATE}demand {name} from {new}"
    (tmp_path / "new.shift").write_text(text)
    assert shiftdsl.load(tmp_path / "new.shift").demand[name][12:14] == (1, 2)
    assert editor.messages == []


def test_rename_warns_of_a_file_that_it_cannot_read(editor):
    assert renamed(editor, 'demand ‸a from "gone.csv"', "b") == 'demand b from "gone.csv"'
    (message,) = editor.messages
    assert '"gone.csv" could not be read' in message
