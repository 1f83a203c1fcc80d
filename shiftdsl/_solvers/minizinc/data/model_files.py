"""The models' files."""

import re
from collections.abc import Container
from functools import cache

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.resources import resource
from shiftdsl._basics.text import listed, quoted

_MODEL_FILES = {"paper": "shift_design.mzn", "places": "places.mzn"}
_OWN_INCLUDE = re.compile(r'^include "(\w+\.mzn)";\n', re.MULTILINE)
_FOR_PEOPLE = ("names.mzn", "plan_table.mzn")


def model_file(model: str) -> str:
    if model not in _MODEL_FILES:
        models = listed(_MODEL_FILES, "or")
        raise UsageError(f"there is no model called {quoted(model)}: use {models}")
    return _MODEL_FILES[model]


@cache
def model_text(model: str, has_names: bool = False) -> str:
    """Returns the model as one file, with each of our files in place of its `include`.

    Names take time to read, and only people need them.
    """
    return file_text(model_file(model), () if has_names else _FOR_PEOPLE)


def file_text(name: str, left_out: Container[str] = ()) -> str:
    if name in left_out:
        return ""
    if not (path := resource(f"models/{name}")).is_file():
        return f'include "{name}";\n'  # one of MiniZinc's own
    text = path.read_text(encoding="utf-8")
    return _OWN_INCLUDE.sub(lambda match: f"\n{file_text(match[1], left_out)}", text)
