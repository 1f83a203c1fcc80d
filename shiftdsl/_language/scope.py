"""What the readers of statements share: the calendar, skills, roles and mistakes so far."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from shiftdsl._basics.calendar import Calendar
from shiftdsl._basics.diagnostics import Diagnostic, Label, Span, error, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._language import values
from shiftdsl._language.days import read_days
from shiftdsl._language.grammar import TOP, Node, example
from shiftdsl._language.parser import Statement
from shiftdsl._language.spec import Stretch

Value = TypeVar("Value")
Default = TypeVar("Default")


@dataclass
class Scope:
    calendar: Calendar = field(default_factory=Calendar)
    skills: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()  # those that are not also skills
    # The keywords of top-level statements that have a mistake, such as "slot". Checks against
    # those are left out, so that one mistake gives one message.
    faulty: set[str] = field(default_factory=set)
    spans: dict[str, Span] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def slot(self) -> int:
        return self.calendar.slot_minutes

    @property
    def grid(self) -> int:
        return 1 if "slot" in self.faulty else self.slot

    @property
    def role_names(self) -> tuple[str, ...]:
        return (*self.skills, *self.roles)

    def report(self, message: str, span: Span | None, hint: str, *related: Label) -> None:
        self.diagnostics.append(error(message, span, hint, related))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Records a SpecError's diagnostics, and continues after the `with` block."""
        try:
            yield
        except SpecError as failure:
            self.diagnostics += failure.diagnostics

    def read(
        self, node: Node | None, reader: Callable[[Node], Value], default: Default
    ) -> Value | Default:
        """Returns a node's value, or the default if it is missing or wrong. Records any mistake."""
        if node:
            with self.collecting():
                return reader(node)
        return default

    def entries(
        self, body: Iterable[Statement], prefix: str | None = None, repeats: Iterable[str] = ()
    ) -> dict[str, Node]:
        """Returns the lines that may appear only once, by keyword, and reports duplicates.

        With a `prefix`, their spans are recorded in `spans` under it.
        """
        found: dict[str, Node] = {}
        for line in body:
            if line.node and line.keyword not in repeats:
                self.once(found, line.keyword, line.node, f'"{line.keyword}"')
        if prefix is not None:
            self.spans.update({prefix + keyword: node.span for keyword, node in found.items()})
        return found

    def once(self, found: dict[str, Node], key: str, node: Node, described: str) -> bool:
        """Adds a node to `found` and returns True, or reports that `key` is given twice."""
        if key not in found:
            found[key] = node
            return True
        first = Label(found[key].span, "first given here")
        self.report(f"{described} is given twice", node.span, "keep one", first)
        return False

    def require(self, statement: Statement, keyword: str, described: str) -> None:
        """Reports a missing line, unless it may be one of the lines with a syntax error."""
        if all(line.node and line.keyword != keyword for line in statement.body):
            hint = f"add a line such as: {example(keyword, statement.body_context or TOP)}"
            self.report(f'{described} has no "{keyword}"', statement.span, hint)

    def skill(self, word: Node) -> str:
        name = values.name(word)
        if name in self.skills or "skills" in self.faulty:
            return name
        if name in self.roles:
            message = f'"{name}" is a role, and this line needs a skill'
            hint = "a role has no demand of its own: name a skill that it covers"
            role = Label(self.spans[f"role.{name}"], "the role")
            raise SpecError(error(message, word.span, hint, [role]))
        raise SpecError(unknown_name("skill", name, self.skills, word.span))

    def role(self, word: Node) -> str:
        """Reads the name of a role. A skill's name also counts as a role."""
        name = values.name(word)
        if name in self.role_names or self.faulty & {"skills", "role"}:
            return name
        described = "skill or role" if self.roles else "skill"
        raise SpecError(unknown_name(described, name, self.role_names, word.span))

    def listed_skills(self, node: Node) -> tuple[str, ...]:
        return self._listed(node, self.skill)

    def listed_roles(self, node: Node) -> tuple[str, ...]:
        return self._listed(node, self.role)

    def _listed(self, node: Node, reader: Callable[[Node], str]) -> tuple[str, ...]:
        known = (self.read(word, reader, "") for _, word in values.names(node))
        return tuple(filter(None, known))

    def by_name(
        self,
        body: Iterable[Statement],
        key: str,
        reader: Callable[[Node], Value | None],
        names: Callable[[Node], tuple[str, ...]],
        keyword: str = "",
    ) -> dict[str, Value]:
        """Reads the lines that may end in `for a, b`, by name. A line without `for` is under ""."""
        keyword = keyword or key.rpartition(".")[2]
        given: dict[str, Node] = {}
        for node in (line.node for line in body if line.node and line.keyword == keyword):
            for name in self.read(node.find("name_list"), names, ("",)):
                described = f'"{keyword}" for "{name}"' if name else f'"{keyword}"'
                if self.once(given, name, node, described):
                    self.spans[f"{key}.{name}".rstrip(".")] = node.span
        read = {name: self.read(node, reader, None) for name, node in given.items()}
        return {name: value for name, value in read.items() if value is not None}

    def minutes(self, node: Node) -> int:
        return values.minutes(node["duration"], self.slot)

    def stretch(self, node: Node) -> Stretch:
        return values.stretch(node["time_range"], self.grid)

    def days(self, node: Node | None) -> tuple[int, ...]:
        """Reads the days of an `on`: all working days if there is none, and none if it is wrong."""
        if node is None:
            return self.calendar.working_days
        if "days" in self.faulty:
            return ()
        return self.read(node, lambda days: read_days(days, self.calendar), ())


def nodes(statements: Iterable[Statement], *kinds: str) -> Iterator[tuple[Statement, Node]]:
    """Yields each statement of the given kinds with its node, skipping those with syntax errors."""
    return ((line, line.node) for line in statements if line.node and line.node.kind in kinds)


def block_lines(statements: Iterable[Statement], kind: str) -> list[Statement]:
    """Returns the lines of a block, which may be written in several parts."""
    return [line for block, _ in nodes(statements, kind) for line in block.body]
