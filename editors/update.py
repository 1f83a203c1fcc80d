"""Writes the language's keywords into the editors' grammars: `python editors/update.py`."""

import re
import textwrap
from pathlib import Path

from shiftdsl._editor.roles import NAMED_AFTER
from shiftdsl._language.grammar import TOP, first_words, keywords

HERE = Path(__file__).parent
TOP_LEVEL, OTHERS = first_words(TOP), keywords() - first_words(TOP)


def textmate(text: str) -> str:
    """Its lists of words stand in this order."""
    lists = [
        [word for word in NAMED_AFTER if NAMED_AFTER[word] == role]
        for role in ("template", "skill", "day")
    ]
    groups = (f"({'|'.join(sorted(words))})" for words in (*lists, TOP_LEVEL, OTHERS))
    return re.sub(r"\([a-z_]+\|[a-z_|]+\)", lambda _: next(groups), text)


def vim(text: str) -> str:
    lines, followers = [], {word: role.title() for word, role in NAMED_AFTER.items()}
    followers["job"] = "TextOfJob"
    for group, words in (("shiftStatement", TOP_LEVEL), ("shiftKeyword", OTHERS)):
        plain = " ".join(sorted(words - set(followers)))
        lines += [f"{group} {part}" for part in textwrap.wrap(plain)]
        for word in sorted(words & set(followers)):
            lines.append(f"{group} {word} nextgroup=shift{followers[word]} skipwhite")
    block = "".join(f"syntax keyword {line}\n" for line in lines)
    return re.sub(r"(?m)(^syntax keyword .*\n)+", block, text)


GRAMMARS = {
    HERE / "vscode/syntaxes/shift.tmLanguage.json": textmate,
    HERE / "vim/syntax/shift.vim": vim,
}

if __name__ == "__main__":
    for path, updated in GRAMMARS.items():
        path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
