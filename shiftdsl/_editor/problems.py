"""The diagnostics of `check` as the editor shows them, and their quick fixes."""

import re
from collections.abc import Iterator

from lsprotocol import types as lsp

from shiftdsl._basics.diagnostics import Diagnostic, Span
from shiftdsl._basics.text import printable, quoted
from shiftdsl._editor.buffer import Buffer
from shiftdsl._editor.layout import new_first_line
from shiftdsl._language import values
from shiftdsl._language.demand_files import READING_A_FILE
from shiftdsl._language.parser import Statement

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}
# The reader of demand files knows no positions in the spec, so fixes are parsed from its hints.
# Text that a hint has shortened with "…" cannot serve as a fix.
_GUESS = re.compile(r'did you mean "((?:[^"…]|"")*)"\?')
_LINE_TO_ADD = re.compile(
    r"`((?:sheet|column|where|dates|date_order|decimal|typical|cells|rows|time|except) [^`…]+)`"
)


def problems(buffer: Buffer) -> list[lsp.Diagnostic]:
    return [_shown(buffer, diagnostic) for diagnostic in buffer.diagnostics]


def quick_fixes(buffer: Buffer, selection: lsp.Range) -> list[lsp.CodeAction]:
    """Returns the fixes anywhere on the selected lines, so the cursor need not be on the word."""
    actions = []
    for diagnostic in buffer.diagnostics:
        shown = _shown(buffer, diagnostic)
        where = shown.range
        if where.start.line <= selection.end.line and selection.start.line <= where.end.line:
            actions += [
                lsp.CodeAction(
                    title=printable(title),
                    kind=lsp.CodeActionKind.QuickFix,
                    diagnostics=[shown],
                    is_preferred=diagnostic.replacement is not None,
                    edit=lsp.WorkspaceEdit(changes={buffer.uri: [edit]}),
                )
                for title, edit in _fixes(buffer, diagnostic)
            ]
    return actions


def _fixes(buffer: Buffer, diagnostic: Diagnostic) -> Iterator[tuple[str, lsp.TextEdit]]:
    span, replacement = diagnostic.span, diagnostic.replacement
    if span and replacement is not None:
        yield f"Change to {replacement}", buffer.edit(span, replacement)
    elif span and (place := buffer.place_at(span.start)):
        statement = place.outermost
        if statement.node and statement.node.kind in READING_A_FILE:
            yield from _respellings(buffer, diagnostic, place.statement)
            yield from _added_lines(buffer, diagnostic, statement)


def _respellings(
    buffer: Buffer, diagnostic: Diagnostic, line: Statement
) -> Iterator[tuple[str, lsp.TextEdit]]:
    """Yields the fix for a misspelt file name, sheet, column or value in a column."""
    guess = _GUESS.fullmatch(diagnostic.hint or "")
    texts = list(line.node.all("TEXT")) if line.node else []
    if not guess or not texts:
        return
    # A `where` line has a column and a value. The message quotes the value only if it is wrong.
    wrong = texts[-1] if quoted(values.text(texts[-1])) in diagnostic.message else texts[0]
    folders = re.sub(r"[^/\\]*$", "", wrong.text[1:]) if line.keyword in ("demand", "jobs") else ""
    meant = f'"{folders}{guess[1]}"'
    yield f"Change to {meant}", buffer.edit(wrong.span, meant)


def _added_lines(
    buffer: Buffer, diagnostic: Diagnostic, statement: Statement
) -> Iterator[tuple[str, lsp.TextEdit]]:
    given = {line.keyword for line in statement.body} - {"where"}
    for line in _LINE_TO_ADD.findall(diagnostic.hint or ""):
        if line.split()[0] not in given:
            yield f"Add {line}", new_first_line(buffer, statement, line)


def _shown(buffer: Buffer, diagnostic: Diagnostic) -> lsp.Diagnostic:
    lines = filter(None, (diagnostic.message, diagnostic.hint))
    related = [
        lsp.DiagnosticRelatedInformation(
            lsp.Location(buffer.uri, buffer.range(label.span)), printable(label.text)
        )
        for label in diagnostic.related
    ]
    return lsp.Diagnostic(
        range=buffer.range(diagnostic.span or Span(buffer.source, 0, 0)),
        message="\n".join(map(printable, lines)),
        severity=_SEVERITIES[diagnostic.severity],
        source="shiftdsl",
        related_information=related or None,
    )
