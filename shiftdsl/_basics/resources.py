"""Finds `grammar/` and `models/`: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def resource(relative: str) -> Path:
    packaged = _PACKAGE / relative
    return packaged if packaged.exists() else _PACKAGE.parent / relative
