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
    """The model as one file, with each of our files in place of its `include`."""

    def read(name: str) -> str:
        return resource(f"models/{name}").read_text(encoding="utf-8")

    return _OWN_INCLUDE.sub(lambda match: read(match[1]), read(model_file(model)))
