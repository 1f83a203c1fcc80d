"""What each word of a statement is. Keywords are legal names, so only the position can tell.

Unlike the grammar's tree, this also works on a statement that is half written.
"""

from collections.abc import Iterable, Iterator
from typing import Literal

from shiftdsl._language.grammar import keywords
from shiftdsl._language.words import Word

Role = Literal["keyword", "skill", "day", "template", "other"]

# The keywords that a name follows, or a list of names.
NAMED_AFTER: dict[str, Role] = {
    "template": "template",
    "templates": "template",
    "in_a_row": "template",
    "never": "template",
    "then": "template",
    "is": "template",
    "skills": "skill",
    "role": "skill",
    "covers": "skill",
    "demand": "skill",
    "jobs": "skill",
    "peak": "skill",
    "backlog": "skill",
    "for": "skill",
    "days": "day",
    "on": "day",
}


def roles(words: Iterable[Word]) -> Iterator[tuple[Word, Role]]:
    """Yields each word with its role. The words may be one statement or an entire text."""
    latest: Role = "other"
    due: Role | None = None
    previous = ""
    for word in words:
        role: Role = "other"
        if word.kind == "word":
            role = due or ("keyword" if word.text in keywords() else "other")
        if word.kind == "mark" and latest in NAMED_AFTER.values():
            due = latest
        elif word.text == "days" and previous[:1].isdigit():
            due = None  # a unit, as in "works 5 days"
        elif word.kind == "text" and (previous, latest) == ("job", "keyword"):
            due = "skill"
        else:
            due = NAMED_AFTER.get(word.text) if role == "keyword" else None
        latest, previous = role, word.text
        yield word, role
