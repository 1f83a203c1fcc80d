"""Applies `--set KEY=VALUE` to a spec's statements, as if the entry had been typed there."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from unicodedata import normalize

from shiftdsl._basics.diagnostics import Diagnostic, Source, Span, error, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import closest, quoted
from shiftdsl._language import values
from shiftdsl._language.grammar import (
    CONTEXT_OF_BLOCK,
    CONTEXTS,
    TOP,
    Mismatch,
    Node,
    first_words,
    parse_statement,
)
from shiftdsl._language.limits import BY_SKILL
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import nodes
from shiftdsl._language.syntax_errors import explain
from shiftdsl._language.words import Word, quote, scan

Statements = tuple[Statement, ...]

SOURCE_NAME = "--set"
_DEFAULT = "default"
_TOP_ENTRIES = ("title", "slot", "days", "skills")
PLAIN_BLOCKS = ("smoothing", "limits", "weights", "economics")
_NAMED_BLOCKS = {"template": "template", "peak": "peak", "demand": "demand_file"}


def takes_one_number(key: str) -> bool:
    """Whether `a..b` is no value for the key, so that a sweep may expand it."""
    match key.split("."):
        case ["limits", keyword, *_] if keyword in BY_SKILL:
            return True
    keyword = key.rpartition(".")[2]
    return not _takes(keyword, '""') and any(
        _takes(keyword, value) and not _takes(keyword, f"{value}..{value}") for value in ("1", "1h")
    )


@cache
def _takes(keyword: str, value: str) -> bool:
    """Whether the grammar has such a line anywhere."""
    words = scan(Source("", f"{keyword} {value}"))
    return any(isinstance(parse_statement(words, context), Node) for context in CONTEXTS)


def key_span(key: str, value: str) -> Span:
    return Span(Source(SOURCE_NAME, f"{key}={value}"), 0, len(key))


def apply_settings(
    statements: Statements, settings: Mapping[str, str], diagnostics: list[Diagnostic]
) -> Statements:
    for key, value in settings.items():
        try:
            statements = _Setting(key, value).apply(statements)
        except SpecError as failure:
            diagnostics += failure.diagnostics
    return statements


@dataclass(frozen=True)
class _Setting:
    key: str
    value: str

    @property
    def key_span(self) -> Span:
        return key_span(self.key, self.value)

    def apply(self, statements: Statements) -> Statements:
        match normalize("NFC", self.key).split("."):
            case [keyword] if keyword in _TOP_ENTRIES:
                return self.replaced(statements, keyword, TOP)
            case ["open", *number] if len(number) < 2:
                try:
                    return self.repeated(statements, "open", number, TOP)
                except KeyError:
                    raise self.unknown_key(statements) from None
            case ["limits", keyword, *skill] if keyword in BY_SKILL and len(skill) < 2:
                return self.skill_limit(statements, keyword, skill)
            case ["weights", skill, "over" | "under" as keyword]:
                return self.skill_weight(statements, skill, keyword)
            case [block, keyword] if block in PLAIN_BLOCKS:
                return self.plain_entry(statements, block, keyword)
            case [block, name, *path] if block in _NAMED_BLOCKS and path:
                return self.named_entry(statements, _NAMED_BLOCKS[block], name, path)
        raise self.unknown_key(statements)

    def unknown_key(self, statements: Statements) -> SpecError:
        keys = list(_keys(statements))
        ending = (key for key in keys if key.endswith(f".{self.key}"))
        guess = next(ending, None) or closest(self.key, keys)
        hint = "keys look like slot, limits.shifts and template.NAME.length"
        if guess:
            hint = f"did you mean {quoted(guess)}?"
        return SpecError(error(f"there is no setting {quoted(self.key)}", self.key_span, hint))

    def words(self, *texts: str) -> list[Word]:
        return [Word("word", text, self.key_span) for text in texts]

    def value_words(self, keyword: str) -> list[Word]:
        source, start = self.key_span.source, len(self.key) + 1
        is_number = self.value.isdecimal() and _takes(keyword, "1")
        takes_text = keyword == "from" or _takes(keyword, '""')
        # The shell takes quotes away, so text may come without them.
        if takes_text and not self.value.startswith('"') and not is_number:
            return [Word("text", quote(self.value), Span(source, start, len(source.text)))]
        words = scan(source, start)
        if stray := next((w for w in words if w.kind not in ("word", "text", "mark")), None):
            hint = "give each entry a --set of its own"
            raise SpecError(error(f"a value cannot hold {quoted(stray.text)}", stray.span, hint))
        if keyword == "end" and words and words[0].text != "by":
            return [*self.words("by"), *words]
        if keyword == "understaffing" and words and words[0].text[0].isdigit():
            return [*self.words("at", "most"), *words]
        return words

    def parsed(self, words: Sequence[Word], context: str) -> Statement:
        result = parse_statement(words, context)
        if isinstance(result, Mismatch):
            raise SpecError(explain(words, result, context))
        return Statement(tuple(words), result)

    def line(self, keyword: str, context: str, *after: str) -> Statements:
        """The new entry, or none where the value asks for the default."""
        if self.value == _DEFAULT and keyword not in _TOP_ENTRIES:
            return ()
        words = [*self.words(keyword), *self.value_words(keyword)]
        self.parsed(words, context)
        last = words[-1].span
        return (self.parsed([*words, *(Word("word", text, last) for text in after)], context),)

    def block(self, header: Sequence[str], body: Statements) -> Statement:
        return replace(self.parsed(self.words(*header, "{", "}"), TOP), body=body)

    def replaced(self, body: Statements, keyword: str, context: str) -> Statements:
        return (*_without(body, keyword), *self.line(keyword, context))

    def repeated(
        self, body: Statements, keyword: str, number: list[str], context: str
    ) -> Statements:
        """Sets one of the lines that may repeat. Raises KeyError where none has that number."""
        lines = [line for line in body if line.keyword == keyword]
        if number:
            old = {str(count): line for count, line in enumerate(lines, 1)}[number[0]]
            new = self.line(keyword, context)
            return tuple(kept for line in body for kept in (new if line is old else [line]))
        if len(lines) > 1:
            hint = f"say which: {self.key}.1 to {self.key}.{len(lines)}"
            raise SpecError(error(f'there are several "{keyword}" lines', self.key_span, hint))
        return self.replaced(body, keyword, context)

    def plain_entry(self, statements: Statements, block: str, keyword: str) -> Statements:
        if keyword not in first_words(CONTEXT_OF_BLOCK[block]):
            raise self.unknown_key(statements)
        kept = (
            replace(part, body=_without(part.body, keyword))
            if [word.text for word in part.words[:2]] in ([block], [block, "{"])
            else part
            for part in statements
        )
        return (*kept, self.block([block], self.line(keyword, CONTEXT_OF_BLOCK[block])))

    def skill_limit(self, statements: Statements, keyword: str, skill: list[str]) -> Statements:
        def others(line: Statement) -> Statements:
            """A line may cap several skills, and those that are not set keep it."""
            if not line.node or line.keyword != keyword:
                return (line,)
            return self.without_skill(line, skill[0] if skill else None, "limits_line")

        kept = tuple(
            replace(block, body=tuple(new for line in block.body for new in others(line)))
            if block.keyword == "limits"
            else block
            for block in statements
        )
        after = ["for", *skill] if skill else []
        return (*kept, self.block(["limits"], self.line(keyword, "limits_line", *after)))

    def skill_weight(self, statements: Statements, skill: str, keyword: str) -> Statements:
        edited: list[Statement] = []
        for block in statements:
            if block.keyword == "weights" and skill in _names(block):
                edited += self.without_skill(block, skill, TOP)
                edited.append(self.block(["weights", "for", skill], _without(block.body, keyword)))
            else:
                edited.append(block)
        return (*edited, self.block(["weights", "for", skill], self.line(keyword, "weights_line")))

    def without_skill(self, statement: Statement, skill: str | None, context: str) -> Statements:
        """A statement that ends in `for a, b`, less one skill; None is the one without `for`."""
        names = _names(statement)
        if skill not in names and (names or skill):
            return (statement,)
        texts = [word.text for word in statement.words]
        head = texts[: texts.index("for") + 1] if names else []
        rest = [name for name in names if name != skill]
        if context == TOP:
            return tuple(self.block([*head, name], statement.body) for name in rest)
        words = statement.words[: len(head)]
        return tuple(
            self.parsed([*words, Word("word", name, statement.span)], context) for name in rest
        )

    def named_entry(
        self, statements: Statements, kind: str, name: str, path: list[str]
    ) -> Statements:
        known = {id(block): values.name(node["NAME"]) for block, node in nodes(statements, kind)}
        if name not in known.values():
            described = kind.replace("_", " ")
            if kind != "template":
                if not known:
                    message = f"this spec has no {described} to change"
                    raise SpecError(error(message, self.key_span, "add one to the spec first"))
                described += " for a skill"
            raise SpecError(unknown_name(described, name, set(known.values()), self.key_span))
        try:
            return tuple(
                self.edited(block, CONTEXT_OF_BLOCK[kind], path)
                if known.get(id(block)) == name
                else block
                for block in statements
            )
        except KeyError:
            raise self.unknown_key(statements) from None

    def edited(self, block: Statement, context: str, path: list[str]) -> Statement:
        match path:
            case ["from"] if context == "file_line":
                words = [*block.words[:-1], *self.value_words("from")]
                return replace(self.parsed(words, TOP), body=block.body)
            case ["calls", keyword] if any(line.keyword == "calls" for line in block.body):
                body = tuple(
                    self.edited(line, "calls_line", [keyword]) if line.keyword == "calls" else line
                    for line in block.body
                )
            case ["break", *number] if context == "template_line" and len(number) < 2:
                body = self.repeated(block.body, "break", number, context)
            case ["end_by"] if context == "template_line":
                body = self.replaced(block.body, "end", context)
            case [keyword] if keyword in first_words(context) - {"calls"}:
                body = self.replaced(block.body, keyword, context)
            case _:
                raise KeyError(path)
        return replace(block, body=body)


def _names(statement: Statement) -> list[str]:
    return [values.name(word) for word in statement.node.all("NAME")] if statement.node else []


def _without(body: Statements, keyword: str) -> Statements:
    return tuple(line for line in body if line.keyword != keyword)


def _keys(statements: Statements) -> Iterator[str]:
    yield from (*_TOP_ENTRIES, "open")
    for block in PLAIN_BLOCKS:
        yield from (f"{block}.{word}" for word in sorted(first_words(CONTEXT_OF_BLOCK[block])))
    for block, kind in _NAMED_BLOCKS.items():
        for _, node in nodes(statements, kind):
            words = sorted(first_words(CONTEXT_OF_BLOCK[kind]) - {"calls"})
            yield from (f"{block}.{node['NAME'].text}.{word}" for word in words)
