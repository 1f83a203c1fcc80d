"""The models' files."""

import re
from functools import cache

from shiftdsl._basics.errors import UsageError
from shiftdsl._basics.resources import resource
from shiftdsl._basics.text import listed, quoted

_MODEL_FILES = {"paper": "shift_design.mzn", "places": "places.mzn"}
_OWN_INCLUDE = re.compile(r'^include "(\w+\.mzn)";\n', re.MULTILINE)


def model_file(model: str) -> str:
    if model not in _MODEL_FILES:
        models = listed(_MODEL_FILES, "or")
        raise UsageError(f"there is no model called {quoted(model)}: use {models}")
    return _MODEL_FILES[model]


@cache
def model_text(model: str) -> str:
    """Returns the model as one file, with each of our files in place of its `include`."""
    return _with_includes(model_file(model))


def _with_includes(name: str) -> str:
    text = resource(f"models/{name}").read_text(encoding="utf-8")
    return _OWN_INCLUDE.sub(lambda match: f"\n{_with_includes(match[1])}", text)
