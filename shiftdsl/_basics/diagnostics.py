"""Diagnostics: messages about a user's input, for the terminal, JSON and the editor."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal
from unicodedata import combining, east_asian_width

from shiftdsl._basics.text import closest, offered, printable, quoted

Severity = Literal["error", "warning", "note"]

_LINE_END = re.compile(r"\r\n|\r|\n")
_EXCERPT_WIDTH = 70


@dataclass(frozen=True)
class Source:
    """A text with its original line ends, and the name that messages use for it."""

    name: str
    text: str = field(repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in _LINE_END.finditer(self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """Returns the line and column of an offset. Both count from 1, the column in characters."""
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        starts = self.line_starts
        end = starts[line] if line < len(starts) else len(self.text)
        return self.text[starts[line - 1] : end].rstrip("\r\n")


@dataclass(frozen=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)


@dataclass(frozen=True)
class Label:
    """A further location that a diagnostic points to, with a note on why."""

    span: Span
    text: str

    def to_dict(self) -> dict[str, Any]:
        span = self.span
        place = {"file": span.source.name, "line": span.line, "column": span.column}
        return {**place, "message": self.text}


@dataclass(frozen=True)
class Diagnostic:
    """An error, warning or note about a spec or a file."""

    severity: Severity
    message: str
    span: Span | None = None
    hint: str | None = None
    # Text to replace the span with. Set only if the fix is certain enough for an editor to apply.
    replacement: str | None = None
    related: tuple[Label, ...] = ()

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else None

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def to_dict(self) -> dict[str, Any]:
        keys = ("file", "line", "column", "severity", "message", "hint")
        related = [label.to_dict() for label in self.related]
        return {**{key: getattr(self, key) for key in keys}, "related": related}

    def __str__(self) -> str:
        return "\n".join(text for _, text in rendered_lines(self))


def rendered_lines(diagnostic: Diagnostic) -> list[tuple[str, str]]:
    """Returns the printed lines of a diagnostic, each as its role and its text."""
    lines = [("message", f"{diagnostic.severity}: {diagnostic.message}")]
    if span := diagnostic.span:
        lines.append(("place", _place(span)))
        if span.source.text:
            source, carets = _excerpt(span, "^")
            lines += [("source", source), ("caret", carets)]
    for label in diagnostic.related:
        source, dashes = _excerpt(label.span, "-")
        lines += [("place", _place(label.span)), ("source", source)]
        lines.append(("label", f"{dashes} {label.text}"))
    if diagnostic.hint:
        lines.append(("hint", f"  hint: {diagnostic.hint}"))
    return [(role, printable(text)) for role, text in lines]


def _place(span: Span) -> str:
    return f"  {span.source.name}:{span.line}:{span.column}"


def _excerpt(span: Span, mark: str) -> tuple[str, str]:
    """Returns the span's line, and a line that underlines the span."""
    text, first = span.source.line_text(span.line), span.column - 1
    if len(text) > _EXCERPT_WIDTH and first > _EXCERPT_WIDTH // 2:
        cut = first - _EXCERPT_WIDTH // 2
        text, first = "…" + text[cut + 1 :], first - cut
    if len(text) > _EXCERPT_WIDTH:
        text = text[: _EXCERPT_WIDTH - 1] + "…"
    marks = mark * max(1, _width(text[first : first + span.end - span.start]))
    number = f"{span.line:>5}"
    return f"{number} | {text}", f"{' ' * len(number)} | {' ' * _width(text[:first])}{marks}"


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def error(
    message: str, span: Span | None = None, hint: str | None = None, related: Iterable[Label] = ()
) -> Diagnostic:
    return Diagnostic("error", message, span, hint, related=tuple(related))


def warning(
    message: str, span: Span | None = None, hint: str | None = None, related: Iterable[Label] = ()
) -> Diagnostic:
    return Diagnostic("warning", message, span, hint, related=tuple(related))


def unknown_name(kind: str, name: str, known: Iterable[str], span: Span | None) -> Diagnostic:
    """Returns the error for an unknown name. Its hint is the closest known name, or a list."""
    names = list(known)
    message = f"there is no {kind} called {quoted(name)}"
    if guess := closest(name, names):
        return Diagnostic("error", message, span, f"did you mean {quoted(guess)}?", guess)
    return error(message, span, f"use {offered(names, name)}" if names else f"add the {kind} first")


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)
