"""Highlighting for Pygments, which finds this class by its entry point."""

from collections.abc import Iterator
from typing import Any

from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Name, Number, Punctuation, String, Text, Whitespace

from shiftdsl._basics.diagnostics import Source
from shiftdsl._editor.roles import Role, roles
from shiftdsl._language.words import Word, scan

_BY_ROLE = {
    "keyword": Keyword,
    "skill": Name.Variable,
    "day": Name.Constant,
    "template": Name.Class,
}
_BY_KIND = {"comment": Comment.Single, "text": String.Double}


class ShiftLexer(Lexer):
    name = "Shift spec"
    aliases = ("shift", "shiftdsl")
    filenames = ("*.shift",)
    mimetypes = ("text/x-shift",)

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        done = 0
        for word, role in roles(scan(Source("", text))):
            if word.span.start > done:
                yield done, Whitespace, text[done : word.span.start]
            yield word.span.start, _token(word, role), word.text
            done = word.span.end
        if done < len(text):
            yield done, Whitespace, text[done:]


def _token(word: Word, role: Role) -> Any:
    if role != "other":
        return _BY_ROLE[role]
    if word.kind == "word":
        return Number if word.text[0].isdigit() else Text
    return Whitespace if word.text.isspace() else _BY_KIND.get(word.kind, Punctuation)
