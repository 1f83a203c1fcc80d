import pytest

import shiftdsl

# Today's mornings are overstaffed, and each change saves one wage of 40.
DESK = """
slot 1h
template day { start 08:00..12:00; length 4h; cost 10 per hour }
demand desk { 08:00 1 1 1 1 3 3 3 3 }
baseline "today.csv"
weights { over 0; under 30 }
"""
TODAY = "start,end,people\n08:00,12:00,3\n10:00,14:00,1\n"
CENTRE = """
slot 4h
template day { start 08:00..16:00; length 4h; cost 100 }
demand phone from "calls.csv" { calls { handle 4m; answer 80% in 20s } }
limits { service 80% }
weights { over 0; under 0 }
"""
CALLS = "time,calls\n08:00,20\n12:00,400\n16:00,110\n"


@pytest.fixture
def saved(tmp_path):
    """Writes a spec beside its files, and returns its path."""

    def save(text, today=TODAY, calls=CALLS):
        for name, content in {"spec.shift": text, "today.csv": today, "calls.csv": calls}.items():
            (tmp_path / name).write_text(content, "utf-8")
        return tmp_path / "spec.shift"

    return save


@pytest.fixture
def loaded(saved):
    def load(text, settings=None, **files):
        return shiftdsl.load(saved(text, **files), settings=settings)

    return load
