"""The frame of every HTML report. Any `str` is escaped; only `Html` goes in as it is."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from shiftdsl._basics.text import printable
from shiftdsl._output.content.tables import DAY_ON, Cell, Coloured, Table, cell_text
from shiftdsl._output.plots.pictures import Drawing, picture

# The page runs nothing and fetches nothing, and tells the browser so.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_MOST_COLUMNS = 16  # that fit on paper
_MOST_ROWS = 40  # on a screen, a longer table scrolls in a box of its own


class Html(str):
    """Markup that is already safe."""


def element(tag: str, *children: str, css: str = "") -> Html:
    inside = "".join(c if isinstance(c, Html) else escape(printable(c)) for c in children)
    return Html(f'<{tag} class="{css}">{inside}</{tag}>' if css else f"<{tag}>{inside}</{tag}>")


def section(heading: str, *parts: Html) -> Html:
    return element("section", element("h2", heading), *parts)


def folded(heading: str, *parts: Html) -> Html:
    """A part that is neither shown nor printed until the reader opens it."""
    label = element(
        "summary", heading, element("span", " Open to show and print them.", css="note")
    )
    return element("details", label, *parts)


def note(content: str) -> Html:
    """Small print."""
    return element("p", content, css="note")


def callout(heading: str, lines: Iterable[str]) -> Html:
    """A list that the reader must not miss."""
    items = element("ul", *(element("li", line) for line in lines))
    return element("div", element("strong", heading), items, css="callout")


def key_figures(figures: Iterable[tuple[str, str]]) -> Html:
    """A row of large numbers, from each one's name and value."""
    cards = (element("div", element("dt", name), element("dd", value)) for name, value in figures)
    return element("dl", *cards, css="figures")


def html_table(table: Table) -> Html:
    """The table without its title, in several parts where it would not fit on paper."""
    parts = table.parts([1] * len(table.columns), _MOST_COLUMNS)
    css = "scrolls long" if len(table.rows) > _MOST_ROWS else "scrolls"
    return element("div", *(_table_part(table, columns) for columns in parts), css=css)


def _table_part(table: Table, columns: Sequence[int]) -> Html:
    styles = {column: "number" if table.is_numeric(column) else "" for column in columns}

    def row(tag: str, cells: Sequence[Cell]) -> Html:
        return element("tr", *(_table_cell(tag, cells[c], styles[c]) for c in columns))

    head = [element("thead", row("th", table.columns))] if any(table.columns) else []
    foot = [element("tfoot", row("td", table.total))] if table.total else []
    body = element("tbody", *(row("td", cells) for cells in table.rows))
    return element("table", *head, body, *foot, css="narrow" if len(columns) <= 4 else "")


def _table_cell(tag: str, cell: Cell, css: str) -> Html:
    if isinstance(cell, Coloured):
        return Html(
            f'<td class="shift" style="background: {cell.colour}">{escape(cell_text(cell))}</td>'
        )
    return element(tag, cell_text(cell), css="number on" if cell is DAY_ON else css)


def html_figure(draw: Drawing, description: str) -> Html:
    """The drawing as inline SVG, described for those who cannot see it."""
    svg = picture(draw, "svg").decode()
    root = re.search(r'<svg [^>]*(viewBox="[^"]*")[^>]*>', svg)
    assert root is not None
    # Once inline, the SVG's style sheet would affect the whole page, and its group ids repeat.
    body = re.sub(r"<style.*?</style>", "", svg[root.end() :], count=1, flags=re.DOTALL)
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    start = f'<svg {root[1]} role="img" aria-label="{escape(printable(description))}">'
    return element("figure", Html(start + body))


def style() -> Html:
    return element("style", Html(files(__package__).joinpath("page.css").read_text("utf-8")))


def document(title: str, body: Html) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
{element("title", title)}
<style>body {{ margin: 0; background: #fff; }} @page {{ margin: 14mm; }}</style>
</head>
<body>
{body}
</body>
</html>
"""
