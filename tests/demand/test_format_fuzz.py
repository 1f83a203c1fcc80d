"""Seeded fuzzing of the readers of workbooks: a file is read or refused, and never misread."""

import random
import re
from contextlib import suppress
from itertools import groupby

import pytest

from shiftdsl._tables.files.workbook import read_workbook
from shiftdsl._tables.grid import TableError
from tests.demand.support import workbook
from tests.demand.test_formats import WORKBOOKS, ods, packed, saved, strict, unpacked

ODD_VALUES = (b"", b"0", b"-1", b"nan", b"1e999", b"99999999999", b"x", b"ZZZ9999999", b"PT")


def damaged_bytes(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        data[chance.randrange(4, len(data))] = chance.choice((0, 1, 255, chance.randrange(256)))
    return bytes(data[: chance.randrange(4, len(data))] if chance.random() < 0.1 else data)


def damaged_xml(data, chance):
    parts = unpacked(data)
    name = chance.choice([name for name in parts if re.search("content|sheet.*l$|book.xml", name)])
    values = list(re.finditer(rb'(?<==")[^"/]*(?=")|(?<=<v>)[^<]*', parts[name]))
    start, end = chance.choice(values).span()
    parts[name] = parts[name][:start] + chance.choice(ODD_VALUES) + parts[name][end:]
    return packed(parts)


def check_read_or_refused(data):
    with suppress(TableError):
        for sheet in read_workbook(data):
            assert len(sheet.rows) == len(sheet.row_numbers)
            for row in sheet.rows:
                assert len(row) == len(sheet.column_numbers)
                assert all(isinstance(cell, str) or cell - cell == 0 for cell in row)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("never-computed.xls", damaged_bytes),
        ("from-1904.xls", damaged_bytes),
        ("from-1904.ods", damaged_bytes),
        ("from-1904.ods", damaged_xml),
        ("from-1904.xlsx", damaged_xml),
    ],
)
def test_damage_is_read_or_refused(name, damage, capsys):
    data = (WORKBOOKS / name).read_bytes()
    for seed in range(25):
        check_read_or_refused(damage(data, random.Random(seed)))
    assert capsys.readouterr() == ("", "")


def ods_cells(row):
    for value, run in groupby(row):
        start = f'<c table:number-columns-repeated="{len(list(run))}"'
        if value is None:
            yield start + "/>"
        elif isinstance(value, str):
            yield f'{start} office:value-type="string"><text:p>{value}</text:p></c>'
        else:
            yield f'{start} office:value-type="float" office:value="{value}"/>'


@pytest.mark.parametrize("seed", range(15))
def test_every_cell_comes_back_in_its_place(seed):
    chance = random.Random(seed)
    choices = [chance.choices([None, None, 0, 2.5, "é"], k=6) for _ in range(3)] + [[None]]
    rows = chance.choices(choices, k=12)
    expected = {
        (r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1) if v is not None
    }
    packed_rows = "".join(
        f'<r table:number-rows-repeated="{len(list(run))}">{"".join(ods_cells(row))}</r>'
        for row, run in groupby(rows)
    )
    for data in (ods(packed_rows), strict(saved(workbook(*rows)))):
        (sheet,) = read_workbook(data)
        assert expected == {
            (r, c): cell
            for r, row in zip(sheet.row_numbers, sheet.rows, strict=True)
            for c, cell in zip(sheet.column_numbers, row, strict=True)
            if cell != ""
        }
