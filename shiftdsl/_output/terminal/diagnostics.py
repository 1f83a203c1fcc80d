"""Errors and warnings in the terminal."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from shiftdsl._basics.diagnostics import Diagnostic, rendered_lines

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


def show_diagnostics(console: Console, diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        colour = _COLOURS[diagnostic.severity]
        styles = {"message": "bold", "place": "dim", "caret": colour, "label": "cyan"}
        for role, line in rendered_lines(diagnostic):
            text = Text(line, styles.get(role, ""))
            if role == "message":
                text.stylize(colour, 0, len(diagnostic.severity) + 1)
            elif role == "hint":
                text.stylize("cyan", 0, len("  hint:"))
            # In a pipe a message keeps to one line, so that it can be searched for.
            is_prose = role in ("message", "hint") and console.is_terminal
            console.print(text, soft_wrap=not is_prose)
        console.print()
