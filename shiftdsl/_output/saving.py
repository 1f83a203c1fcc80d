"""Results as files, by extension."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from shiftdsl._basics.result import Result
from shiftdsl._basics.text import listed
from shiftdsl._output.content.tables import csv_bytes
from shiftdsl._output.files import (
    cannot_write,
    check_writable,
    explaining_failure,
    write_atomically,
)
from shiftdsl._output.pages.markup import fragment, page
from shiftdsl._output.pages.plan import plan_report
from shiftdsl._output.plots.pictures import picture
from shiftdsl._output.report import Report
from shiftdsl._output.studies.stories import story_of
from shiftdsl._output.studies.story import story_report
from shiftdsl._plan.plan import Plan

_LINE_WIDTH = 100


def _report(result: Result) -> Report:
    if isinstance(result, Plan):
        return plan_report(result)
    return story_report(story_of(result))


def check_destination(path: Path, protected: Iterable[Path] = ()) -> None:
    """Raises OutputError unless a result can be saved there without harm to `protected`."""
    check_writable(path, protected)
    _writer(path)


def save(result: Result, path: Path) -> None:
    writer = _writer(path)
    # openpyxl builds a workbook in temporary files, so this step can fill a disk too.
    with explaining_failure(path):
        data = writer(result)
    write_atomically(path, data)


def json_text(result: Any) -> str:
    """The result's `to_dict()` as indented ASCII, without a last line end."""
    return _indented(result.to_dict(), "")


def notebook_html(result: Result) -> str:
    report = _report(result)
    return str.__str__(fragment(report.title, report.lead, report.sections()))


def _indented(value: Any, indent: str) -> str:
    """As `json.dumps` indents, but a list of numbers or a small record keeps to one line."""
    flat = json.dumps(value)
    if not isinstance(value, dict | list) or len(indent) + len(flat) <= _LINE_WIDTH:
        return flat
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{json.dumps(str(key))}: {_indented(v, inner)}" for key, v in value.items()]
    elif any(isinstance(item, dict | list | str) for item in value):
        lines = [_indented(item, inner) for item in value]
    else:
        return flat
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"


def _xlsx(result: Result) -> bytes:
    from shiftdsl._output.sheets.workbook import xlsx_bytes

    report = _report(result)
    return xlsx_bytes(report.title, report.tables())


def _html(result: Result) -> bytes:
    report = _report(result)
    return page(report.title, report.lead, report.sections()).encode()


_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".json": lambda result: f"{json_text(result)}\n".encode(),
    ".csv": lambda result: csv_bytes(_report(result).tables()[0]),
    ".xlsx": _xlsx,
    ".html": _html,
    ".svg": lambda result: picture(_report(result).draw, "svg"),
    ".png": lambda result: picture(_report(result).draw, "png"),
}


def _writer(path: Path) -> Callable[[Result], bytes]:
    if writer := _WRITERS.get(path.suffix.lower()):
        return writer
    raise cannot_write(path, f"the name must end in {listed(_WRITERS, 'or')}")
