"""The exceptions that users see. Each has a message fit to print."""

from shiftdsl._basics.diagnostics import Diagnostic


class ShiftError(Exception):
    """The base of every error that this package raises on purpose."""


class SpecError(ShiftError):
    """A spec, or a file read with it, is wrong. `diagnostics` lists all that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class OutputError(ShiftError):
    """A file cannot be written."""


class UsageError(ShiftError, ValueError):
    """An argument is wrong, such as the name of a solver."""


class EngineError(ShiftError):
    """A solver cannot be set up, fails, or gives a result that the scorer rejects."""
