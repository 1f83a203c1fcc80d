"""A base for the records that go to other processes."""

from dataclasses import fields
from typing import Any


class SentWithoutCaches:
    """A dataclass, pickled without its cached properties, which a thread may be adding to."""

    def __getstate__(self: Any) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}
