"""What `init` takes the columns of a table for, and how it names them."""

from collections.abc import Mapping

from shiftdsl._demand.layout import Column, Layout
from shiftdsl._tables.encodings import LEGACY
from shiftdsl._tables.grid import cell_text
from shiftdsl._tables.roles import ColumnRole, Kind

# The best evidence of demand first.
DEMAND_KINDS: tuple[Kind, ...] = ("people", "calls", "items", "numbers")


def column_roles(layout: Layout) -> dict[int, ColumnRole]:
    table, roles = layout.table, {}
    for index in layout.others:
        column = layout.columns[index]
        found = [
            table.role(index, name) for name in column.names or [_title_of_days(layout, column)]
        ]
        # A heading higher up may say what a row of queues or skills counts.
        telling = (role for role in found[1:] if role.kind in DEMAND_KINDS[:-1])
        roles[index] = next(telling, found[0]) if found[0].kind == "numbers" else found[0]
        is_key = index < table.times.column and not table.across
        if is_key and roles[index].kind == "numbers" and len(table.distinct(index, 2)) == 1:
            roles[index] = ColumnRole("codes", "it is the same in every row")
    return roles


def _title_of_days(layout: Layout, column: Column) -> str:
    """A column for each day has no name, but the table's title may say that it counts people."""
    rows = layout.table.sheet.rows[:1] if column.day else ()
    titles = (cell_text(row[0]) for row in rows if row.count("") == len(row) - 1)
    return next((t for t in titles if layout.table.role(column.index, t).kind == "people"), "")


def describe_columns(
    layout: Layout, roles: Mapping[int, ColumnRole], uses: Mapping[int, str]
) -> dict[str, str]:
    table, described = layout.table, {}
    for column in layout.columns:
        if column.index in uses:
            use = uses[column.index]
        elif column.index in table.time_columns:
            use = (
                "end times"
                if table.times.end and column.index == table.times.end.column
                else "times"
            )
        elif column.index in layout.day_columns:
            use = "days"
        else:
            role = roles[column.index]
            use = f"left out: {role.kind}" + (f" ({role.evidence})" if role.evidence else "")
        name = f"{table.column_word} {column.number}"
        described[name if column.label.isdigit() else f"{name}, {column.label}"] = use
    return described


def reference(column: Column, layout: Layout) -> str | int:
    title = column.title
    twins = [other for other in layout.columns if other.title == title]
    garbled = layout.table.sheet.encoding == LEGACY and not title.isascii()
    is_sure = title and title.isprintable() and len(twins) == 1 and not garbled
    return title if is_sure or column.day else column.number
