import codecs
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shiftdsl
from shiftdsl._basics.diagnostics import Source
from shiftdsl._language.formatting import format_text
from shiftdsl._language.words import scan
from shiftdsl._problem.build import build_problem
from tests.editor.samples import EVERYTHING, EXAMPLE_TEXTS, parsed
from tests.oracle.drawing import tiny_workplaces
from tests.oracle.text import spec_text
from tests.support import COMMAND, EXAMPLES, ROOT, cli, draws

UNTIDY = "slot   1h#é\r\ndemand a{\r\n6:00 1 100\r\n}"
TIDY = "slot 1h  #é\r\n\r\ndemand a {\r\n  6:00    1  100\r\n}\r\n"
LONG_NAME = "n" * 80


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("\n\n ;\n", ""),
        ("\t# only  a comment \t", "# only  a comment\n"),
        ("slot 1h;days mon .. fri ,sun;", "slot 1h\ndays mon..fri, sun\n"),
        ('title  "a  ;  {b} # ""c"""', 'title "a  ;  {b} # ""c"""\n'),
        ("limits{shifts 1;;staff 2;}", "limits { shifts 1; staff 2 }\n"),
        ("limits { ; }", "limits {}\n"),
        ("limits {shifts 1;staff 2\n\n\n}", "limits {\n  shifts 1\n  staff 2\n}\n"),
        ("\n\nslot 1h\n\n\n\nskills a\n\n", "slot 1h\n\nskills a\n"),
        (
            "slot 1h\n# why\nlimits {#a\n\n#b\nshifts 1#c\n\n\n#d\n}#e\n#f\nskills a",
            "slot 1h\n\n# why\nlimits {  #a\n  #b\n  shifts 1  #c\n\n  #d\n}  #e\n\n#f\nskills a\n",
        ),
        (
            "demand a { 6am 1 20 300; 12:00 .. 13:00 7 }",
            "demand a {\n  6am             1   20  300\n  12:00..13:00    7\n}\n",
        ),
        (
            'demand a from "f"{\ncalls{\nhandle 3m}}',
            'demand a from "f" {\n  calls {\n    handle 3m\n  }\n}\n',
        ),
        (
            f"template {LONG_NAME} {{ start 06:00; length 8h }}",
            f"template {LONG_NAME} {{\n  start 06:00\n  length 8h\n}}\n",
        ),
        ("slot 1h\rskills a", "slot 1h\rskills a\r"),
        ("slot 1h\r\nskills a\ndays mon\r\n", "slot 1h\r\nskills a\r\ndays mon\r\n"),
        (UNTIDY, TIDY),
        (EVERYTHING, EVERYTHING),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_layout(text, expected):
    assert format_text(text) == expected
    assert format_text(expected) == expected


def scrambled(text, random, line_end):
    """The same statements, with other spaces, line breaks and comments."""
    spaces = ["", " ", "  ", "\t", "\u00a0", "\f"]
    ends = [";", "\n", "\n\n\n", " ;\n", "# 😀 {; \n", '\n  #"\u2028x\n', "\n\n#\n\n"]
    parts, previous = [], "end"
    for word in scan(Source("", text)):
        if word.kind == "end":
            parts.append("\n" if previous == "comment" else random.choice(ends))
        else:
            needs_space = previous == word.kind in ("word", "text")
            if (word.kind == "close" or previous == "open") and random.random() < 0.2:
                parts.append(random.choice(ends))
            parts += [random.choice(spaces[needs_space:]), word.text]
        previous = word.kind
    return "".join(parts).replace("\n", line_end)


def shape(statements):
    return [
        ([word.text for word in line.words], line.body_context, shape(line.body))
        for line in statements
    ]


def words_and_comments(text):
    return [word.text.rstrip() for word in scan(Source("", text)) if word.kind != "end"]


LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r"])
RANDOMS = st.randoms(use_true_random=True)


@draws(80)
@given(st.sampled_from([EVERYTHING, *EXAMPLE_TEXTS]), RANDOMS, LINE_ENDS)
def test_keeps_statements_comments_and_line_ends_and_then_rests(original, random, line_end):
    text = scrambled(original, random, line_end)
    formatted = format_text(text)
    assert shape(parsed(formatted).statements) == shape(parsed(original).statements)
    assert words_and_comments(formatted) == words_and_comments(text)
    lines = formatted.split(line_end)
    assert all(line == line.rstrip() and not {"\r", "\n"} & set(line) for line in lines)
    assert format_text(formatted) == formatted


@draws(40)
@given(tiny_workplaces().map(spec_text), RANDOMS, LINE_ENDS)
def test_keeps_the_problem(original, random, line_end):
    formatted = format_text(scrambled(original, random, line_end))
    assert build_problem(shiftdsl.parse(formatted)) == build_problem(shiftdsl.parse(original))


def test_the_projects_specs_are_formatted():
    paths = [*EXAMPLES.glob("*.shift"), *(ROOT / "benchmarks").glob("*/*.shift")]
    result = cli("fmt", "--check", *paths)
    assert result.returncode == 0, result.stderr
    assert result.stderr.count("already formatted") == len(paths) > 10


def test_files_keep_their_encoding_and_a_bad_one_stops_no_other(tmp_path):
    marks = {
        "utf-8": codecs.BOM_UTF8,
        "utf-16-le": codecs.BOM_UTF16_LE,
        "utf-16-be": codecs.BOM_UTF16_BE,
    }
    untouched = {
        "syntax": b"slot   1h\nlimits {",
        "mixed": b"slot   1h # \xc3\xa9 \xe9",
        "grows": b"demand a {\n0:00 " + b"9" * 2000 + b" 1" * 600 + b"\n}",
    }
    for name, data in untouched.items():
        (tmp_path / name).write_bytes(data)
    for name, mark in marks.items():
        (tmp_path / name).write_bytes(mark + UNTIDY.encode(name))
        (tmp_path / name).chmod(0o640)
    mode = (tmp_path / "utf-8").stat().st_mode
    result = cli("fmt", "missing", *untouched, *marks, cwd=tmp_path)
    assert result.returncode == 1
    for cause in ("no file", "never closed", "not UTF-8", "pass the limit"):
        assert cause in result.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == untouched | {
        name: mark + TIDY.encode(name) for name, mark in marks.items()
    }
    assert (tmp_path / "utf-8").stat().st_mode == mode


def test_check_only_reports(tmp_path):
    path = tmp_path / "a.shift"
    path.write_bytes(UNTIDY.encode())
    result = cli("fmt", "--check", path)
    assert (result.returncode, path.read_bytes()) == (1, UNTIDY.encode())
    assert "would be formatted" in result.stderr
    assert (cli("fmt", path).returncode, path.read_bytes()) == (0, TIDY.encode())


@pytest.mark.parametrize(("text", "code", "output"), [(UNTIDY, 0, TIDY), ("a  {", 1, "a  {")])
def test_standard_input_always_comes_back(text, code, output):
    result = subprocess.run([*COMMAND, "fmt", "-"], input=text.encode(), capture_output=True)
    assert (result.returncode, result.stdout) == (code, output.encode())
