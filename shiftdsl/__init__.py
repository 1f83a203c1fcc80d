"""Design shifts that follow demand, from a readable spec.

The names in `__all__` are the whole public API.
"""

from typing import TYPE_CHECKING

from shiftdsl._api.plans import load, load_plan, parse, rota, score, solve
from shiftdsl._basics.diagnostics import Diagnostic
from shiftdsl._basics.errors import EngineError, OutputError, ShiftError, SpecError, UsageError
from shiftdsl._language.spec import Spec
from shiftdsl._plan.plan import Plan

if TYPE_CHECKING:
    from shiftdsl._api.studies import (
        Comparison,
        Explanation,
        Payback,
        Sweep,
        compare,
        explain,
        payback,
        sweep,
    )

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Diagnostic",
    "EngineError",
    "Explanation",
    "OutputError",
    "Payback",
    "Plan",
    "ShiftError",
    "Spec",
    "SpecError",
    "Sweep",
    "UsageError",
    "compare",
    "explain",
    "load",
    "load_plan",
    "parse",
    "payback",
    "rota",
    "score",
    "solve",
    "sweep",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The studies load on first use, so that checking a spec does not wait for them."""
        if name not in __all__:
            raise AttributeError(f"module 'shiftdsl' has no attribute {name!r}")
        from shiftdsl._api import studies

        return getattr(studies, name)
