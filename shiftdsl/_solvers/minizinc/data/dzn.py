"""Values in MiniZinc's data format."""

from collections.abc import Iterable, Iterator, Sequence

from shiftdsl._basics.text import printable

# A row of a table, and the comment beside it.
Row = tuple[Iterable[object], str]


def table(name: str, ranges: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    yield f"{name} = array{len(ranges)}d({', '.join(ranges)}, ["
    for number, (values, comment) in enumerate(rows, 1):
        line = f"  {', '.join(map(str, values))}{',' if number < len(rows) else ''}"
        yield f"{line}  % {printable(comment)}" if comment else line
    yield "]);"


def list_of(values: Iterable[object]) -> str:
    return f"[{', '.join(map(str, values))}]"


def set_of(members: Iterable[int]) -> str:
    values = sorted(set(members))
    if len(values) > 1 and values[-1] - values[0] == len(values) - 1:
        return f"{values[0]}..{values[-1]}"
    return "{" + ", ".join(map(str, values)) + "}"
