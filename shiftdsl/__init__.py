"""Design shifts that follow demand, from a readable spec.

The names in `__all__` are the whole public API.
"""

from shiftdsl._api import load, parse, solve
from shiftdsl._diagnostics import Diagnostic
from shiftdsl._errors import EngineError, OutputError, ShiftError, SpecError, UsageError
from shiftdsl._language.spec import Spec
from shiftdsl._problem.plan import Plan

__version__ = "0.1.0"

__all__ = [
    "Diagnostic",
    "EngineError",
    "OutputError",
    "Plan",
    "ShiftError",
    "Spec",
    "SpecError",
    "UsageError",
    "load",
    "parse",
    "solve",
]
