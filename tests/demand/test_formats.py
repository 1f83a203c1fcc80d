"""Every kind of workbook gives the same cells, and a spec may be saved in a code page."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import shiftdsl
from shiftdsl._cli.fmt import _formatted
from shiftdsl._tables.files.workbook import read_workbook
from shiftdsl._tables.files.workbook_cells import EPOCH_1900, EPOCH_1904, converter, format_code
from shiftdsl._tables.grid import TableError
from tests.demand.support import workbook

WORKBOOKS = Path(__file__).parent / "workbooks"
SHEET = "xl/worksheets/sheet1.xml"
# What is stored, its format, and the cell that must be read.
KINDS = [
    (" Zoë  中 ", "General", "Zoë  中"),
    ("two\nlines", "General", "two\nlines"),
    (2.5, "0", 2.5),
    (0, "General", 0),
    (0.125, "0%", "12.5%"),
    (7, '0 "%"', 7),
    (12, "[$€-407]0.00", 12),
    ("=1=1", "General", "TRUE"),
    (time(0, 0), "h:mm", "00:00:00"),
    (time(20, 30), "h:mm AM/PM", "20:30:00"),
    (timedelta(hours=24), "[h]:mm", "24:00:00"),
    (timedelta(seconds=245), "mm:ss", "00:04:05"),
    (date(2026, 3, 2), "dd/mm/yyyy", "2026-03-02"),
    (date(2026, 3, 2), "ddd", "2026-03-02"),
    (datetime(2026, 3, 2), "yyyy-mm-dd hh:mm", "2026-03-02 00:00:00"),
    (datetime(2026, 3, 2, 8, 30), "hh:mm", "2026-03-02 08:30:00"),
    ("=1+2", "General", 3),
    ("=1-1", "General", 0),
    ('=""', "General", ""),
    ("=1/0", "General", "#DIV/0!"),
    ("=NA()", "General", "#N/A"),
]


def showcase(year):
    book = workbook(
        Kinds=[(f"k{n}", stored) for n, (stored, _, _) in enumerate(KINDS)],
        Days=[(2, 8, 2.25)],
        Merged=[("Title",), ("Mon", None, "x"), ("a", 1, 1), (None, 1, 1)],
        Hidden=[("first",)],
        Zeros=[("=1-1", '=""')],
    )
    if year == 1904:
        book.epoch = MAC_EPOCH
    for cell, (_, code, _) in zip(book["Kinds"]["B"], KINDS, strict=True):
        cell.number_format = code
    for cell, code in zip(book["Days"][1], ("ddd", "dddd", "ddd hh:mm"), strict=True):
        cell.number_format = code
    for reference in ("A1:C1", "A2:B2", "A3:A4"):
        book["Merged"].merge_cells(reference)
    book["Hidden"]["IV65536"] = "far"
    book["Hidden"].sheet_state = "hidden"
    return book


def packed(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return stream.getvalue()


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def strict(data):
    parts = unpacked(data)
    for name in (b"spreadsheetml", b"officeDocument"):
        old = b"schemas.openxmlformats.org/%b/2006" % name
        parts = {k: v.replace(old, b"purl.oclc.org/ooxml/" + name) for k, v in parts.items()}
    return packed(parts)


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = rows.replace("<r", "<table:table-row").replace("</r>", "</table:table-row>")
    rows = rows.replace("<c", "<table:table-cell").replace("</c>", "</table:table-cell>")
    table = f'<table:table table:name="One">{rows}</table:table>'
    return packed({"content.xml": f"<office:spreadsheet {spaces}>{table}</office:spreadsheet>"})


def rows_of(data):
    return list(read_workbook(data)[0].rows)


@pytest.mark.parametrize("year", [1900, 1904])
@pytest.mark.parametrize("kind", ["xlsx", "strict", "xls", "ods"])
def test_every_format_gives_the_same_cells(kind, year):
    data = (WORKBOOKS / f"from-{year}.{kind.replace('strict', 'xlsx')}").read_bytes()
    sheets = read_workbook(strict(data) if kind == "strict" else data)
    kinds, days, merged, hidden, zeros = sheets
    assert [cell for _, cell in kinds.rows] == [cell for _, _, cell in KINDS]
    assert days.rows == [
        ("Mon", "Sun", "Mon 06:00:00") if year == 1900 else ("Sun", "Sat", "Sun 06:00:00")
    ]
    assert merged.rows == [("Title", "", ""), ("Mon", "Mon", "x"), ("a", 1, 1), ("a", 1, 1)]
    assert (hidden.row_numbers, hidden.column_numbers) == ([1, 65536], [1, 256])
    assert [sheet.name for sheet in sheets if sheet.hidden] == ["Hidden"]
    assert zeros.rows == [(0,)]


@pytest.mark.parametrize("code", ["ddd", "DDDD", "[$-409]ddd;@", "aaa", '"("aaa")"', "ddd\\."])
def test_weekdays_are_those_shown(code):
    assert [converter(code, EPOCH_1900)(n) for n in (1, 7, 8)] == ["Sun", "Sat", "Sun"]
    assert [converter(code, EPOCH_1904)(n) for n in (0, 1, 7)] == ["Fri", "Sat", "Fri"]
    assert converter(code, EPOCH_1904)(44621) == "2026-03-02"


@pytest.mark.parametrize("number", [14, 27, 31, 36, 50, 58, 71, 81])
def test_dates_in_the_formats_of_other_countries(number):
    assert converter(format_code(number, {}), EPOCH_1904)(44621) == "2026-03-02"


@pytest.mark.parametrize(
    "rows",
    [
        [
            ("Date", "Time", "agents"),
            *((44621 + d, f"{h}:00", d + 1) for d in (0, 1) for h in (6, 7)),
        ],
        [("Timestamp", "agents"), *((44621 + d + h / 24, d + 1) for d in (0, 1) for h in (6, 7))],
        [("Time", 44621, 44622), ("6:00", 1, 2), ("7:00", 1, 2)],
    ],
)
def test_dates_without_a_format_count_from_1904_too(desk, rows):
    book = workbook(*rows)
    book.epoch = MAC_EPOCH
    demand = desk.demand(book, head="slot 1h; days mon..tue")
    assert demand == {"mon 06:00": 1, "mon 07:00": 1, "tue 06:00": 2, "tue 07:00": 2}


def test_large_numbers_from_1904_stay_numbers():
    rows = [("Date", "calls"), ("Mon", 44621), ("Tue", 44622)]
    book = workbook(*rows)
    book.epoch = MAC_EPOCH
    assert rows_of(saved(book)) == rows


def test_weekdays_with_times_are_demand(desk):
    book = workbook(
        ["when", "agents"], *([day + hour / 24, day] for day in (2, 3) for hour in (8, 9))
    )
    for cell in book.active["A"]:
        cell.number_format = "ddd hh:mm"
    demand = desk.demand(book, head="slot 1h; days mon..tue")
    assert list(demand.values()) == [2, 2, 3, 3]


@pytest.mark.parametrize(
    ("stored", "code", "cell"),
    [
        ("08:29:59.99999999999680", "h:mm", "08:30:00"),
        ("1899-12-31T08:30:00", "h:mm", "08:30:00"),
        ("PT24H", "[h]:mm", "24:00:00"),
        ("2026-03-02T00:00:00Z", "d/m/yy", "2026-03-02"),
        ("2026-03-02T08:30:00", "General", "2026-03-02 08:30:00"),
        ("1900-01-02", "ddd", "Mon"),
    ],
)
def test_strict_files_spell_out_dates(stored, code, cell):
    book = workbook([5])
    book.active["A1"].number_format = code
    parts = unpacked(saved(book))
    parts[SHEET] = parts[SHEET].replace(b't="n"><v>5', b't="d"><v>' + stored.encode())
    assert rows_of(strict(packed(parts))) == [(cell,)]


def test_escaped_letters():
    stored = [
        "a_x000D_\nb",
        "a_x0020_b_x000d_",
        "_x005F_x000D_",
        "_xD83D__xDE00_",
        "_xD83D_",
        "_x1_",
    ]
    assert rows_of(saved(workbook(stored))) == [
        ("a\r\nb", "a b", "_x000D_", "😀", "\ufffd", "_x1_")
    ]


ONE = 'office:value-type="float" office:value="1"'
ZERO = 'office:value-type="float" office:value="0"'


def test_repeated_rows_and_cells():
    empty = '<r table:number-rows-repeated="1000000"><c table:number-columns-repeated="16384"/></r>'
    filled = f'<r table:number-rows-repeated="2"><c table:number-columns-repeated="3" {ONE}/></r>'
    (sheet,) = read_workbook(ods(empty + filled + empty))
    assert (sheet.rows, sheet.row_numbers) == ([(1, 1, 1)] * 2, [1_000_001, 1_000_002])
    with pytest.raises(TableError, match="4,000,000 cells"):
        read_workbook(ods(empty.replace("/>", f" {ONE}/>")))


@pytest.mark.parametrize(
    ("stored", "cell"),
    [
        ('<c table:formula="of:=1+2"/>', "=1+2"),
        (f'<c table:formula="of:=1+2" {ZERO}/>', "=1+2"),
        (f'<c table:formula="of:=2-1" {ONE}/>', 1),
        (f'<c table:formula="of:=1/0" {ZERO}><text:p>#DIV/0!</text:p></c>', "#DIV/0!"),
        (f'<c table:formula="of:=A1" {ZERO}><text:p>Err:522</text:p></c>', "#Err:522"),
        (f'<c table:formula="of:=1" {ONE}><text:p>###</text:p></c>', 1),
        ("<c><office:annotation><text:p>x</text:p></office:annotation><text:p>a</text:p></c>", "a"),
    ],
)
def test_open_document_cells(stored, cell):
    assert rows_of(ods(f"<r>{stored}</r>")) == [(cell,)]


def test_an_xls_formula_that_was_never_computed(desk):
    data = (WORKBOOKS / "never-computed.xls").read_bytes()
    assert "formula that was never computed" in desk.refusal(data)


def test_passwords_and_other_documents(desk):
    old = (WORKBOOKS / "never-computed.xls").read_bytes()
    code_page = struct.pack("<HHH", 0x42, 2, 1200)
    name = "Workbook\0".encode("utf-16-le").ljust(64, b"\0") + b"\x12"

    def renamed(text):
        new = f"{text}\0".encode("utf-16-le")
        return old.replace(name, new.ljust(64, b"\0") + bytes([len(new)]))

    for data in (
        old.replace(code_page, struct.pack("<HHH", 0x2F, 2, 1)),
        renamed("EncryptedPackage"),
        packed({"content.xml": b"\x93", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ):
        assert "with a password" in desk.refusal(data)
    assert "no workbook" in desk.refusal(renamed("WordDocument"))
    assert "damaged" in desk.refusal(old[:1500])


SPEC = "# Café – 3 €\ntemplate day { start 08:00; length 1h }\ndemand équipe { 08:00..09:00 3 }\n"


def test_a_windows_spec_loads_with_a_warning(desk):
    spec = shiftdsl.load(desk.save(SPEC.encode("cp1252"), "spec.shift"))
    assert list(spec.demand) == ["équipe"]
    assert [(w.line, w.column) for w in spec.warnings if "Windows-1252" in w.message] == [(1, 6)]
    warnings = shiftdsl.load(desk.save(SPEC, "spec.shift")).warnings
    assert not any("1252" in w.message for w in warnings)


@pytest.mark.parametrize(
    ("page", "words"), [("cp1252", "é €"), ("cp1250", "ť"), ("cp932", "朝、表")]
)
def test_fmt_keeps_a_code_page(page, words):
    assert _formatted(f"slot   1h # {words}\n".encode(page), "") == f"slot 1h  # {words}\n".encode(
        page
    )


def test_fmt_never_trims_half_a_letter():
    data = "slot 1h  # あ\n".encode("cp932")  # its second byte is Windows-1252's no-break space
    with pytest.raises(shiftdsl.SpecError, match="might change letters"):
        _formatted(data, "")
