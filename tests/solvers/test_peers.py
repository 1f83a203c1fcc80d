"""The benchmarks' peers use private code, so a change there can break them unseen."""

import json
import subprocess
import sys

import pytest

import shiftdsl
from tests.support import PATIENCE, ROOT

SPEC = """
slot 1h
skills staff
template day {
  start 08:00..10:00
  length 4h..6h
}
demand staff {
  08:00..11:00 2
  11:00..15:00 3
}
limits { shifts 1 }
"""


@pytest.mark.parametrize("peer", ["highs", "compact"])
def test_a_peer_proves_the_same_optimum(peer, tmp_path):
    spec = tmp_path / "spec.shift"
    spec.write_text(SPEC, "utf-8")
    command = [sys.executable, ROOT / "benchmarks/peers.py", peer, spec, str(PATIENCE), "1"]
    *_, plan, proof = map(json.loads, subprocess.check_output(command).splitlines())
    ours = shiftdsl.solve(shiftdsl.load(spec), time_limit=PATIENCE)
    assert plan["objective"] == proof["bound"] == ours.objective > 0
