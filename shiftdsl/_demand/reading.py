"""The results of reading a demand file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from shiftdsl._basics.diagnostics import Diagnostic, Severity
from shiftdsl._demand.days import Day
from shiftdsl._language.spec import CallSource, DemandFile, Traffic
from shiftdsl._tables.grid import TableError


@dataclass(frozen=True)
class Reading:
    file: DemandFile
    # For each slot of the cycle. It is 0 outside `file.days`, unless rows run past midnight.
    people: tuple[int, ...]
    diagnostics: tuple[Diagnostic, ...]
    findings: "Findings"
    calls: CallSource | None = None


class Remark(NamedTuple):
    """A diagnostic without its place in the spec, which moves while the spec is edited."""

    severity: Severity
    message: str
    hint: str | None = None
    line: str | None = None


@dataclass
class Findings:
    """The result of reading one statement. It is cached, so it holds no positions in the spec."""

    people: tuple[int, ...] = ()
    traffic: Traffic | None = None  # the calls that `people` are for
    # Where several dates' calls were merged: how, and the calls of each week or date.
    typical: str | None = None
    real_traffic: dict[str, Traffic] = field(default_factory=dict)
    sheet: str = ""
    days: tuple[Day, ...] = ()  # the file's days, limited by the `dates` line
    # The heading of the column of values, if it was chosen only because there is no other.
    sole_column: str = ""
    remarks: list[Remark] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)  # how the file was understood
    # Under `typical each`: each scenario's findings, and the dates on each day of the spec.
    scenarios: dict[str, "Findings"] = field(default_factory=dict)
    dates: Mapping[int, Sequence[str]] = field(default_factory=dict)

    @property
    def fault(self) -> Remark | None:
        return next((remark for remark in self.remarks if remark.severity == "error"), None)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Makes a TableError the only remark."""
        try:
            yield
        except TableError as fault:
            self.remarks = [Remark("error", fault.message, fault.hint, fault.line)]

    def warn(self, message: str, hint: str | None = None) -> None:
        self.remarks.append(Remark("warning", message, hint))

    def note(self, message: str) -> None:
        self.remarks.append(Remark("note", message))

    def fact(self, topic: str, text: str) -> None:
        self.facts.append((topic, text))
