"""Results as files, by extension."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, Literal

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.result import Result
from shiftdsl._basics.text import listed, offered, quoted
from shiftdsl._output import files
from shiftdsl._output.content.jobs import jobs_sheet
from shiftdsl._output.content.plan_tables import measures
from shiftdsl._output.content.reports import report_of
from shiftdsl._output.content.tables import Table
from shiftdsl._output.pages.report import fragment, page
from shiftdsl._output.plots.charts import draw_charts
from shiftdsl._output.plots.pictures import picture
from shiftdsl._output.plots.plan import draw_plan
from shiftdsl._output.plots.process import in_own_process
from shiftdsl._output.sheets.csv_file import csv_bytes
from shiftdsl._output.sheets.plan import plan_sheets
from shiftdsl._output.sheets.records import Value, records
from shiftdsl._output.sheets.shifts import shifts_sheet
from shiftdsl._plan.plan import is_one_plan, moved_jobs
from shiftdsl._planfiles.table_plan import OUR_SHEETS
from shiftdsl._tables.cells.words import name_key

_LINE_WIDTH = 100


def check_destination(path: Path, protected: Iterable[Path] = ()) -> None:
    """Raises OutputError unless a result can be saved there without harm to `protected`."""
    files.check_writable(path, protected)
    _writer(path)


def save(result: Result, path: Path) -> None:
    files.write_atomically(path, file_bytes(result, path))


def file_bytes(result: Result, path: Path) -> bytes:
    writer = _writer(path)
    # openpyxl builds a workbook in temporary files, so building one can fill a disk too.
    with files.explaining_failure(path):
        return writer(result)


def table_rows(result: Result, name: str) -> list[dict[str, Value]]:
    """Returns the rows of a table of the workbook or the report, or none of a sheet left out."""
    titles = dict.fromkeys(OUR_SHEETS if is_one_plan(result) else ())
    titles.pop("charts", None)
    for table in _tables(result):
        if name_key(table.title) == name_key(name):
            return records(table)
        titles[table.title.lower()] = None
    if name_key(name) in map(name_key, titles):
        return []
    known = offered(map(quoted, titles), name)
    raise UsageError(f"there is no table called {quoted(name)}\nuse {known}")


def _tables(result: Result) -> Iterator[Table]:
    if is_one_plan(result) and result.objective is not None:  # its sheet is mostly prose
        yield Table("Summary", ["measure", "value"], list(measures(result).items()))
    yield from (sheet for sheet in _sheets(result) if not sheet.is_hidden)
    contents = (part.content for part in report_of(result).parts if not part.appendix)
    yield from (content for content in contents if isinstance(content, Table))


def json_text(result: Any) -> str:
    """The result's `to_dict()` as indented ASCII, without a last line end."""
    return _indented(result.to_dict(), "")


def notebook_html(result: Result) -> str:
    return in_own_process(partial(fragment, report_of(result)))


def _indented(value: Any, indent: str) -> str:
    """Indents like `json.dumps`, but keeps a list of numbers or a small record on one line."""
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


def _sheets(result: Result) -> Iterator[Table]:
    return plan_sheets(result) if is_one_plan(result) else iter(report_of(result).sheets)


def _csv(result: Result) -> bytes:
    if not is_one_plan(result):
        return csv_bytes(next(_sheets(result)))
    moves = [jobs_sheet(result, with_others=False)] if moved_jobs(result) else []
    return csv_bytes(shifts_sheet(result), *moves)


def _xlsx(result: Result) -> bytes:
    from shiftdsl._output.sheets.workbook import xlsx_bytes

    return xlsx_bytes(report_of(result).title, _sheets(result))


def _picture(kind: Literal["svg", "png"], result: Result) -> bytes:
    if is_one_plan(result):
        drawing = partial(draw_plan, plan=result)
    else:
        report = report_of(result)
        drawing = partial(draw_charts, charts=report.main_charts, title=report.title)
    return in_own_process(partial(picture, drawing, kind))


_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".json": lambda result: f"{json_text(result)}\n".encode(),
    ".csv": _csv,
    ".xlsx": _xlsx,
    ".html": lambda result: in_own_process(partial(page, report_of(result))),
    ".svg": partial(_picture, "svg"),
    ".png": partial(_picture, "png"),
}


def _writer(path: Path) -> Callable[[Result], bytes]:
    if writer := _WRITERS.get(path.suffix.lower()):
        return writer
    raise files.cannot_write(path, f"the name must end in {listed(_WRITERS, 'or')}")
