"""Keeps the finished solves of sweeps: one JSON file each, named by problem and solver settings."""

import json
import os
import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from shiftdsl._basics.cache import cache_folder
from shiftdsl._basics.errors import OutputError, SpecError
from shiftdsl._basics.text import printable
from shiftdsl._plan.plan import Plan
from shiftdsl._planfiles.json_plan import plan_from_dict
from shiftdsl._problem.problem import Problem
from shiftdsl._solving.request import Request
from shiftdsl._studies.identity import digest
from shiftdsl._studies.sharing import rescored

STORE_FORMAT = 1


class Store:
    def __init__(self, folder: Path | None, request: Request, note: Callable[[str], None]) -> None:
        """Opens the store. Raises OutputError if a folder that the user chose is not writable."""
        self.folder = folder or cache_folder() / "sweeps"
        self.damaged = 0
        self.has_failed = False
        self._note = note
        is_warm = request.warm and not request.is_own
        self._solving = {
            **{key: getattr(request, key) for key in ("solver", "model", "threads", "seed")},
            **{"seconds": str(float(request.seconds)), "steps": request.steps, "warm": is_warm},
        }
        if request.strategy:  # added only if set, so that older saved sweeps keep their keys
            self._solving["strategy"] = request.strategy
        if folder:
            try:
                self._replace(folder / f".{secrets.token_hex(6)}", "").unlink()
            except (OSError, ValueError) as failure:
                raise OutputError(self._cannot_save(failure)) from None

    def load(self, key: str, problem: Problem) -> Plan | None:
        """Returns the saved plan for a problem, if it is intact and the scorer agrees with it."""
        path = self._cell_path(key)
        if not os.path.exists(path):  # noqa: PTH110
            return None
        plan = None
        with suppress(SpecError, LookupError, TypeError):
            saved = self._read(path)
            if saved["problem"] == key and saved["solving"] == self._solving:
                plan = rescored(problem, plan_from_dict(saved["plan"]))
        if plan is None:
            self.damaged += 1
        return plan

    def save(self, key: str, plan: Plan) -> None:
        """Saves a plan, unless its solve was interrupted or failed: the next run redoes those."""
        if plan.stopped_by not in ("interrupt", "error"):
            content = {"problem": key, "solving": self._solving, "plan": plan.to_dict()}
            self._write(self._cell_path(key), content)

    def record_and_compare(self, spec_path: Path, problems: Mapping[str, str]) -> bool:
        """Whether any of these settings gave another problem when the spec was last swept.

        Also records the problems for the next sweep.
        """
        path = self.folder / f"spec-{digest(os.path.realpath(spec_path))}.json"
        before = self._read(path).get("problems", {})
        has_changed = any(before.get(settings, key) != key for settings, key in problems.items())
        self._write(path, {"problems": {**({} if has_changed else before), **problems}})
        return has_changed

    def _cell_path(self, key: str) -> Path:
        return self.folder / f"cell-{digest([key, self._solving])}.json"

    def _read(self, path: Path) -> dict[str, Any]:
        """Returns a file's content, or {} if it is missing, damaged or of another format."""
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            saved = json.loads(path.read_bytes())
            if saved["format"] == STORE_FORMAT and saved["checksum"] == digest(saved["content"]):
                return dict(saved["content"])
        return {}

    def _write(self, path: Path, content: dict[str, Any]) -> None:
        saved = {"format": STORE_FORMAT, "checksum": digest(content), "content": content}
        try:
            self._replace(path, json.dumps(saved) + "\n")
        except OSError as failure:
            if not self.has_failed:
                self._note(f"{self._cannot_save(failure)}. The sweep goes on, but may not resume.")
            self.has_failed = True

    def _replace(self, path: Path, text: str) -> Path:
        """Replaces a file atomically. Damage from a power cut is left to the checksum to detect."""
        self.folder.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{secrets.token_hex(6)}.tmp")
        try:
            scratch.write_text(text, "ascii")
            return scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)

    def _cannot_save(self, failure: Exception) -> str:
        reason = getattr(failure, "strerror", None) or str(failure)
        reason = "it is a file" if isinstance(failure, FileExistsError) else reason.lower()
        return printable(f"cannot save finished cells in {self.folder}: {reason}")
