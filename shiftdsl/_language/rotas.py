"""Reads the `rota` blocks."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from shiftdsl._basics.calendar import WEEK_MINUTES
from shiftdsl._basics.diagnostics import Label, has_errors, unknown_name, warning
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.limits import MAX_RUN_DAYS
from shiftdsl._language import values
from shiftdsl._language.bounds import read_bounds
from shiftdsl._language.grammar import Node
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import Scope, nodes
from shiftdsl._language.spec import Bounds, RotaLine, RotaRules, TemplateSpec
from shiftdsl._language.values import wrong

OFF = "off"
_LONGEST_SEQUENCE = 3


def read_rotas(
    statements: Sequence[Statement], templates: Sequence[TemplateSpec], scope: Scope
) -> tuple[RotaRules, ...]:
    """Returns the rules of each skill's or role's rota. `templates` are those without a mistake."""
    blocks = list(nodes(statements, "rota"))
    written = [values.name(node["NAME"]) for _, node in nodes(statements, "template")]
    holders: dict[tuple[str, str], Node] = {}
    found = []
    for number, (statement, node) in enumerate(blocks, 1):
        if not scope.calendar.is_week and "days" not in scope.faulty:
            hint = 'name the days of the week, as in "days mon..sun"'
            scope.report("a rota needs weekdays", node.span, hint)
        key = "rota" if len(blocks) == 1 else f"rota.{number}"
        block = _RotaBlock(key, statement, written, scope)
        for rules in block.rules(node, templates):
            for name in rules.templates:
                if (first := holders.setdefault((name, rules.role), node)) is not node:
                    scope.report(
                        f'template "{name}" for "{rules.role}" is in two rotas',
                        node.span,
                        'give each rota its own "templates", or its own "for"',
                        Label(first.span, "the other rota"),
                    )
                    break
            found.append(rules)
    return tuple(found)


class _RotaBlock:
    def __init__(self, key: str, statement: Statement, written: list[str], scope: Scope) -> None:
        self._key, self._body, self._written, self._scope = key, statement.body, written, scope
        self._entries = scope.entries(self._body, f"{key}.", repeats=["in_a_row", "never"])

    def rules(self, node: Node, templates: Sequence[TemplateSpec]) -> Iterator[RotaRules]:
        scope, mistakes = self._scope, len(self._scope.diagnostics)
        scope.spans[self._key] = node.span
        named_roles = scope.read(node.find("name_list"), scope.listed_roles, ())
        held = self._held(templates)
        lines = (*self._bounded_lines(), *self._template_runs(held), *self._sequences(held))
        absence = scope.read(self._entries.get("absence"), _absence, Fraction())
        is_sound = not has_errors(scope.diagnostics[mistakes:])
        if not is_sound or scope.faulty or len(templates) < len(self._written):
            return
        if not held:
            hint = 'a template with "works" has tours in place of a rota'
            scope.report("this rota holds no template", node.span, hint)
        for role in named_roles or scope.role_names:
            if own := tuple(t.name for t in templates if t.name in held and role in t.skills):
                yield RotaRules(self._key, role, own, lines, absence)
            elif named_roles and held:
                message = f'no template of this rota is for "{role}"'
                scope.report(message, node.span, 'leave it out, or widen a template\'s "for"')

    def _held(self, templates: Sequence[TemplateSpec]) -> list[str]:
        on_tours = {template.name for template in templates if template.works}
        if (line := self._entries.get("templates")) is None:
            return [name for name in self._written if name not in on_tours]
        held: list[str] = []
        with self._scope.collecting():
            for name, word in values.names(line):
                held += filter(None, [self._scope.read(word, self._template, None)])
                if name in on_tours:
                    self._scope.report(
                        f'template "{name}" has "works", so it cannot be in a rota',
                        word.span,
                        'leave it out of the rota, or remove its "works"',
                        Label(self._scope.spans[f"template.{name}.works"], "its tours"),
                    )
        return held

    def _template(self, word: Node) -> str:
        if (name := values.name(word)) in self._written or "template" in self._scope.faulty:
            return name
        raise SpecError(unknown_name("template", name, self._written, word.span))

    def _held_template(self, held: list[str], word: Node) -> str:
        if (name := self._template(word)) in held or name not in self._written:
            return name
        hint = 'a rota holds the templates on its "templates" line, or else all without "works"'
        raise wrong(f'template "{name}" is not in this rota', word, hint)

    def _bounded_lines(self) -> Iterator[RotaLine]:
        def minutes(node: Node) -> int:
            return values.minutes(node["duration"], self._scope.slot, WEEK_MINUTES)

        readers: dict[str, Callable[[Node], Bounds]] = {
            "people": partial(read_bounds, amount=values.integer),
            "rest": lambda line: Bounds(Fraction(minutes(line)), None),
            "days_on": _run_bounds,
            "days_off": _run_bounds,
            "start_change": partial(read_bounds, amount=self._scope.minutes),
            "mean_week": partial(read_bounds, amount=minutes),
            "longest_week": lambda line: Bounds(Fraction(), Fraction(minutes(line))),
            "weekends_off": partial(read_bounds, amount=_share),
        }
        for keyword, reader in readers.items():
            if bounds := self._scope.read(self._entries.get(keyword), reader, None):
                yield RotaLine(f"{self._key}.{keyword}", keyword, *bounds)
        for keyword, side in (("weekends_off", "least"), ("mean_week", "most")):
            if (line := self._entries.get(keyword)) and len(line.parts[1].parts) == 1:
                value = line.parts[1].span.text
                message = f"this means exactly {value}, which few numbers of people can meet"
                hint = f'write "at {side} {value}", a range, or "exactly {value}"'
                self._scope.diagnostics.append(warning(message, line.span, hint))

    def _template_runs(self, held: list[str]) -> Iterator[RotaLine]:
        scope, seen = self._scope, dict[str, Node]()
        for _, line in nodes(self._body, "template_run"):
            with scope.collecting():
                name = self._held_template(held, line["NAME"])
                if scope.once(seen, name, line, f'"in_a_row" for "{name}"'):
                    scope.spans[key := f"{self._key}.in_a_row.{name}"] = line.span
                    yield RotaLine(key, "in_a_row", *_run_bounds(line), (name,))

    def _sequences(self, held: list[str]) -> Iterator[RotaLine]:
        def day(word: Node) -> str | None:
            if word.text != OFF:
                return self._held_template(held, word)
            if OFF in held:
                raise wrong('"off" may be the template or a day off', word, "rename the template")
            return None

        for number, (_, line) in enumerate(nodes(self._body, "never"), 1):
            with self._scope.collecting():
                if len(days := tuple(map(day, line.all("NAME")))) > _LONGEST_SEQUENCE:
                    hint = 'for longer runs, use "days_on", "days_off" or "in_a_row"'
                    raise wrong('"never" takes two or three days', line, hint)
                self._scope.spans[key := f"{self._key}.never.{number}"] = line.span
                yield RotaLine(key, "never", 0, 0, days)


def _run_bounds(line: Node) -> Bounds:
    return read_bounds(line, partial(values.integer, most=MAX_RUN_DAYS))


def _share(node: Node) -> Fraction:
    (word,) = node["share_value"].parts
    if ((share := values.share(node)) * 10_000).denominator != 1:
        raise wrong(f"{word.text} has too many decimals", word, "use up to 2, as in 33.33%")
    return share


def _absence(line: Node) -> Fraction:
    if (share := values.share(line)) == 1:
        raise wrong("with everyone absent, nobody works", line, "use less than 100%")
    return share
