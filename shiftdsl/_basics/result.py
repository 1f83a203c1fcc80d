"""What a plan and every study's result have in common."""

import os
from collections.abc import Callable
from typing import Any, ClassVar


class Result:
    # `_api.showing` supplies these two, as they need the output, which lies above every result.
    save: ClassVar[Callable[["Result", str | os.PathLike[str]], None]]
    _repr_html_: ClassVar[Callable[["Result"], str]]

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError
