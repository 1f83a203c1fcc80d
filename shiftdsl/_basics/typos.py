"""Tells a typo from a different word that only looks similar."""

import re
import unicodedata

# The shortest word lengths at which one wrong letter, and two, still count as a typo.
_LETTERS_FOR_EDITS = (3, 7)
# People seldom get the start of a word wrong, so a wrong start needs this many more letters.
_LETTERS_FOR_WRONG_START = 2
_ENDING = re.compile(r"\w\w?|ing|day|imum")
_CONSONANTS = re.compile(r"\w[b-df-hj-np-tv-z]+")


def may_mean(typed: str, meant: str) -> bool:
    """Whether `typed` is `meant` misspelt, inflected or cut short, or some of its words."""
    ours, theirs = _words(typed), _words(meant)
    if not ours or not theirs:
        return False
    if len(ours) == len(theirs):
        is_compound_slip = len(ours) > 1 and _is_slip("".join(ours), "".join(theirs))
        return is_compound_slip or all(map(_is_form_of, ours, theirs))
    return set(ours) < set(theirs) or _is_form_of("".join(ours), "".join(theirs))


def _words(text: str) -> list[str]:
    """Splits text into words, without case or accents, and with "ph" as "f"."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\s_./:()-]+", plain.replace("ph", "f"))


def _is_form_of(typed: str, meant: str) -> bool:
    if meant.startswith(typed):
        return len(typed) > 1 or len(meant) <= 2
    if len(meant) > 2 and typed.startswith(meant) and _ENDING.fullmatch(typed, len(meant)):
        return True
    return (
        _is_contraction(typed, meant)
        or _is_misspelling(typed, meant)
        or _is_misspelling(typed.removesuffix("s"), meant.removesuffix("s"))
    )


def _is_slip(typed: str, meant: str) -> bool:
    """Whether the words differ by at most one dropped, added or swapped letter.

    A changed letter does not count, as it may make another name: "team_a" and "team_b".
    """
    is_changed = len(typed) == len(meant) and sorted(typed) != sorted(meant)
    return not is_changed and _is_within(typed, meant, 1)


def _is_contraction(typed: str, meant: str) -> bool:
    """Whether `typed` is a contraction of `meant`, as "mgr" is of "manager"."""
    letters = iter(meant)
    is_likely = len(typed) > 2 and typed[0] == meant[0] and _CONSONANTS.fullmatch(typed)
    return bool(is_likely) and all(letter in letters for letter in typed)


def _is_misspelling(typed: str, meant: str) -> bool:
    length = max(len(typed), len(meant))
    if typed[:1] not in meant[:2] and meant[:1] not in typed[:2]:
        length -= _LETTERS_FOR_WRONG_START
    return _is_within(typed, meant, sum(length >= least for least in _LETTERS_FOR_EDITS))


def _is_within(one: str, other: str, edits: int) -> bool:
    """Whether two words are at most `edits` apart.

    An edit adds, drops or changes a letter, or swaps two adjacent letters.
    """
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    if not (edits and one and other):
        return max(len(one), len(other)) <= edits
    rests = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
    if one[:2] == other[1::-1]:
        rests.append((one[2:], other[2:]))
    return any(_is_within(*rest, edits - 1) for rest in rests)
