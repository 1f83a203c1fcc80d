"""Applies `--set KEY=VALUE` to a spec's statements, as if the entry had been typed there."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from unicodedata import normalize

from shiftdsl._basics.diagnostics import Diagnostic, error, unknown_name
from shiftdsl._basics.errors import SpecError
from shiftdsl._basics.text import closest, quoted
from shiftdsl._language import values
from shiftdsl._language.bounds import is_share
from shiftdsl._language.demand_files import READING_A_FILE
from shiftdsl._language.grammar import (
    CONTEXT_OF_BLOCK,
    TOP,
    first_words,
)
from shiftdsl._language.limits import BY_ROLE, SERVICE_EACH_DAY, is_each_day
from shiftdsl._language.parser import Statement
from shiftdsl._language.scope import block_lines, nodes
from shiftdsl._language.setting_keys import EVERY, NAMED_BLOCKS, PLAIN_BLOCKS, known_keys
from shiftdsl._language.setting_lines import DEFAULT, TOP_ENTRIES, SettingLine, Statements
from shiftdsl._language.templates import TOTALS
from shiftdsl._language.words import Word, quote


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
class _Setting(SettingLine):
    def apply(self, statements: Statements) -> Statements:
        match normalize("NFC", self.key).split("."):
            case [keyword] if keyword in TOP_ENTRIES:
                return self.replaced(statements, keyword, TOP)
            case ["baseline"]:
                body = tuple(block_lines(statements, "baseline"))
                own = (replace(line, body=body) for line in self.line("baseline", TOP))
                return (*_without(statements, "baseline"), *own)
            case ["baseline", *path] if any(nodes(statements, "baseline")):
                return tuple(self.plan_entry(line, path, statements) for line in statements)
            case ["scale", *skill] if len(skill) < 2:
                new = self.line("scale", TOP, *(["for", *skill] if skill else []))
                return (*self.others(statements, "scale", skill, TOP), *new)
            case ["limits", "service" | "service_each_day" as keyword, *skill] if len(skill) < 2:
                return self.service(statements, skill, keyword == SERVICE_EACH_DAY)
            case ["role", name]:
                return self.role(statements, name)
            case ["open" | "premium" as keyword, *number] if len(number) < 2:
                try:
                    return self.repeated(statements, keyword, number, TOP)
                except KeyError:
                    raise self.unknown_key(statements) from None
            case ["limits", keyword, *skill] if keyword in BY_ROLE and len(skill) < 2:
                return self.skill_limit(statements, keyword, skill)
            case ["weights", skill, "over" | "under" as keyword]:
                return self.skill_weight(statements, skill, keyword)
            case [block, keyword] if block in PLAIN_BLOCKS:
                return self.plain_entry(statements, block, keyword)
            case ["rota", *path]:
                return self.rota(statements, path)
            case ["backlog", skill] if self.value == DEFAULT:
                return self.without_backlog(statements, skill)
            case ["backlog", skill, _] if skill not in (EVERY, *_named(statements, "backlog")):
                return self.apply((*statements, self.block(["backlog", skill], ())))
            case ["demand", "*", "dates"]:
                # These are the dates of `--dates`, which the jobs must share with the demand.
                self.line("dates", "file_line")
                for kind in READING_A_FILE:
                    if any(nodes(statements, kind)):
                        statements = self.named_entry(statements, kind, EVERY, ["dates"])
                return statements
            case ["job", *name, keyword] if name:
                return self.named_entry(statements, "job", ".".join(name), [keyword])
            case [block, name, *path] if block in NAMED_BLOCKS and path:
                return self.named_entry(statements, NAMED_BLOCKS[block], name, path)
        raise self.unknown_key(statements)

    def unknown_key(self, statements: Statements) -> SpecError:
        keys = list(known_keys(statements))
        ending = (key for key in keys if key.endswith(f".{self.key}"))
        guess = next(ending, None) or closest(self.key, keys)
        hint = "keys look like slot, limits.shifts and template.NAME.length"
        if guess:
            hint = f"did you mean {quoted(guess)}?"
        return SpecError(error(f"there is no setting {quoted(self.key)}", self.key_span, hint))

    def replaced(self, body: Statements, keyword: str, context: str) -> Statements:
        old = next((line for line in body if line.keyword == keyword), None)
        return (*_without(body, keyword), *self.line_like(old, keyword, context))

    def repeated(
        self, body: Statements, keyword: str, number: list[str], context: str
    ) -> Statements:
        """Sets one of the lines that may repeat. Raises KeyError where none has that number."""
        lines = [line for line in body if line.keyword == keyword]
        if number:
            old = {str(count): line for count, line in enumerate(lines, 1)}[number[0]]
            new = self.line_like(old, keyword, context)
            return tuple(kept for line in body for kept in (new if line is old else [line]))
        if len(lines) > 1:
            hint = f"say which: {self.key}.1 to {self.key}.{len(lines)}"
            raise SpecError(error(f'there are several "{keyword}" lines', self.key_span, hint))
        return self.replaced(body, keyword, context)

    def plan_entry(self, block: Statement, path: list[str], statements: Statements) -> Statement:
        if block.keyword != "baseline":
            return block
        if path[0] == "code" and (code := quote(".".join(path[1:]))) != '""':
            others = (line for line in block.body if line.words[1].text != code)
            words = [*self.words("code"), Word("text", code, self.key_span), *self.words("is")]
            new = [*words, *self.value_words("is")]
            added = () if self.value == DEFAULT else (self.parsed(new, "plan_line"),)
            return replace(block, body=(*others, *added))
        try:
            return self.edited(block, "plan_line", path)
        except KeyError:
            raise self.unknown_key(statements) from None

    def role(self, statements: Statements, name: str) -> Statements:
        old = _named(statements, "role").get(name)
        new: Statements = ()
        if self.value != DEFAULT:
            skills = self.value_words("role")
            if self.value.startswith("covers "):
                skills = skills[1:]
            new = (self.parsed([*self.words("role", name, "covers"), *skills], TOP),)
        if old:
            return tuple(kept for line in statements for kept in (new if line is old else [line]))
        if not new:
            roles = list(_named(statements, "role"))
            raise SpecError(unknown_name("role", name, roles, self.key_span))
        return (*statements, *new)

    def rota(self, statements: Statements, path: list[str]) -> Statements:
        """Sets a line of the one rota, or of those that a number, a skill, a role or `*` picks."""
        is_line = path and path[0] in first_words("rota_line")
        which, path = (None, path) if is_line or not path else (path[0], path[1:])
        blocks = [block for block, _ in nodes(statements, "rota")]
        if not blocks and which in (None, EVERY) and path and self.value != DEFAULT:
            return (*statements, self.rota_entry(self.block(["rota"], ()), path, statements))
        if which is None and len(blocks) > 1 and path:
            hint = f"say which, as in rota.1.{path[0]}, or all with rota.{EVERY}.{path[0]}"
            raise SpecError(error("this spec has several rotas", self.key_span, hint))
        numbered = (b for n, b in enumerate(blocks, 1) if which in (None, EVERY, str(n)))
        chosen = {id(block) for block in (*numbered, *(b for b in blocks if which in _names(b)))}
        if not chosen or not (path or self.value == DEFAULT):
            raise self.unknown_key(statements)
        edited: list[Statement] = []
        for block in statements:
            if id(block) in chosen and which and which in _names(block):
                edited += self.without_skill(block, which, TOP)
                own = self.block(["rota", "for", which], block.body)
                edited += [self.rota_entry(own, path, statements)] if path else []
            elif id(block) not in chosen or path:
                is_chosen = id(block) in chosen
                edited.append(self.rota_entry(block, path, statements) if is_chosen else block)
        return tuple(edited)

    def rota_entry(self, block: Statement, path: list[str], statements: Statements) -> Statement:
        try:
            return self.edited(block, "rota_line", path)
        except KeyError:
            raise self.unknown_key(statements) from None

    def template_run(self, body: Statements, template: str) -> Statements:
        others = [x for x in body if x.keyword != "in_a_row" or _names(x) != [template]]
        if self.value == DEFAULT:
            return tuple(others)
        value = self.value_words("in_a_row")
        return (*others, self.parsed([*self.words("in_a_row", template), *value], "rota_line"))

    def without_backlog(self, statements: Statements, skill: str) -> Statements:
        if old := _named(statements, "backlog").get(skill):
            return tuple(line for line in statements if line is not old)
        raise SpecError(error(f"{quoted(skill)} has no backlog to remove", self.key_span))

    def total(self, body: Statements, keyword: str, names_share: bool) -> Statements:
        """Sets a template's count or its share, whichever the value is, and keeps the other."""
        lines = [(line, is_share(node)) for line, node in nodes(body, keyword)]
        new = self.line(keyword, "template_line")
        removes_share = names_share or all(share for _, share in lines)
        sets_share = "%" in self.value if new else removes_share
        if names_share and not sets_share:
            hint = "write it with a %, as in: at most 30%"
            raise SpecError(error(f"{quoted(self.value)} is not a share", new[0].span, hint))
        old = [line for line, share in lines if share == sets_share]
        return (*(line for line in body if line not in old), *new)

    def cost(self, body: Statements, role: list[str]) -> Statements:
        new = self.line("cost", "template_line", *(["for", *role] if role else []))
        if new and not role and _names(new[0]):
            hint = f"set {self.key}.{_names(new[0])[0]} instead"
            raise SpecError(error('this value cannot hold "for"', new[0].span, hint))
        return (*self.others(body, "cost", role, "template_line"), *new)

    def others(self, body: Statements, keyword: str, name: list[str], context: str) -> Statements:
        """Returns the body without the entry for `name`. A shared line is kept for the others."""
        kept: list[Statement] = []
        for line in body:
            if line.node and line.keyword == keyword:
                kept += self.without_skill(line, name[0] if name else None, context)
            else:
                kept.append(line)
        return tuple(kept)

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
        kept = tuple(
            replace(block, body=self.others(block.body, keyword, skill, "limits_line"))
            if block.keyword == "limits"
            else block
            for block in statements
        )
        after = ["for", *skill] if skill else []
        return (*kept, self.block(["limits"], self.line(keyword, "limits_line", *after)))

    def service(self, statements: Statements, skill: list[str], is_daily: bool) -> Statements:
        """Sets the line for all days or for each. A share alone sets the only one that there is."""
        lines = [line for line in block_lines(statements, "limits") if line.keyword == "service"]
        own = [x for x in lines if (skill[0] in _names(x) if skill else not _names(x))]
        says_daily = self.value.split()[-2:] == ["each", "day"]
        is_daily |= says_daily or (bool(own) and all(map(is_each_day, own)))

        def without_it(body: Statements) -> Statements:
            alike = tuple(line for line in body if is_each_day(line) == is_daily)
            unlike = (line for line in body if is_each_day(line) != is_daily)
            return (*unlike, *self.others(alike, "service", skill, "limits_line"))

        kept = (
            replace(block, body=without_it(block.body)) if block.keyword == "limits" else block
            for block in statements
        )
        after = ["each", "day"] * (is_daily and not says_daily) + ["for", *skill] * bool(skill)
        return (*kept, self.block(["limits"], self.line("service", "limits_line", *after)))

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
        """Removes one skill from a statement's `for a, b`, and returns a statement for each other.

        A `skill` of None removes the statement that has no `for`.
        """
        names = _names(statement)
        if skill not in names and (names or skill):
            return (statement,)
        texts = [word.text for word in statement.words]
        head = texts[: texts.index("for") + 1] if names else []
        rest = [name for name in names if name != skill]
        if context == TOP and statement.keyword in CONTEXT_OF_BLOCK:
            return tuple(self.block([*head, name], statement.body) for name in rest)
        words = statement.words[: len(head)]
        return tuple(
            self.parsed([*words, Word("word", name, statement.span)], context) for name in rest
        )

    def named_entry(
        self, statements: Statements, kind: str, name: str, path: list[str]
    ) -> Statements:
        known = {
            id(block): values.text(node) if kind == "job" else values.name(node["NAME"])
            for block, node in nodes(statements, kind)
        }
        described = kind.replace("_", " ")
        if not known and (kind != "template" or name == EVERY):
            message = f"this spec has no {described} to change"
            hint = "add one to the spec first"
            if kind == "job" and any(nodes(statements, "jobs_file")):
                hint = "the jobs of a file change together, as in jobs.*.later"
            raise SpecError(error(message, self.key_span, hint))
        if name not in (EVERY, *known.values()):
            if kind not in ("template", "job"):
                described += " for a skill"
            raise SpecError(unknown_name(described, name, set(known.values()), self.key_span))
        try:
            return tuple(
                self.edited(block, CONTEXT_OF_BLOCK[kind], path)
                if id(block) in known and name in (EVERY, known[id(block)])
                else block
                for block in statements
            )
        except KeyError:
            raise self.unknown_key(statements) from None

    def edited(self, block: Statement, context: str, path: list[str]) -> Statement:
        match path:
            case ["from"] if context in ("file_line", "jobs_line"):
                words = [*block.words[:-1], *self.value_words("from")]
                return replace(self.parsed(words, TOP), body=block.body)
            case ["calls", keyword] if any(line.keyword == "calls" for line in block.body):
                body = tuple(
                    self.edited(line, "calls_line", [keyword]) if line.keyword == "calls" else line
                    for line in block.body
                )
            case ["break", *number] if context == "template_line" and len(number) < 2:
                body = self.repeated(block.body, "break", number, context)
            case [keyword] | [keyword, "share"] if context == "template_line" and keyword in TOTALS:
                body = self.total(block.body, keyword, names_share=len(path) > 1)
            case ["cost", *role] if context == "template_line" and len(role) < 2:
                body = self.cost(block.body, role)
            case ["never", *number] if context == "rota_line" and len(number) < 2:
                body = self.repeated(block.body, "never", number, context)
            case ["in_a_row", template] if context == "rota_line":
                body = self.template_run(block.body, template)
            case ["works"] if context == "template_line" and self.value == DEFAULT:
                body = _without(_without(block.body, "works"), "people")  # which needs it
            case ["end_by"] if context == "template_line":
                body = self.replaced(block.body, "end", context)
            case [keyword] if keyword in first_words(context) - {"calls", "in_a_row"}:
                body = self.replaced(block.body, keyword, context)
            case _:
                raise KeyError(path)
        return replace(block, body=body)


def _names(statement: Statement) -> list[str]:
    return [values.name(word) for word in statement.node.all("NAME")] if statement.node else []


def _named(statements: Statements, kind: str) -> dict[str, Statement]:
    return {values.name(node["NAME"]): line for line, node in nodes(statements, kind)}


def _without(body: Statements, keyword: str) -> Statements:
    return tuple(line for line in body if line.keyword != keyword)
