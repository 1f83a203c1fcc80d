"""Which engines there are, and whether each solver works."""

from contextlib import suppress
from dataclasses import dataclass, field

from shiftdsl._basics.errors import EngineError, ShiftError
from shiftdsl._solvers.common.interface import MINIZINC_SOLVERS, Announce
from shiftdsl._solvers.minizinc.engine import install, locating
from shiftdsl._solvers.minizinc.engine.native import Native, solves

_BUNDLED = "WebAssembly"


@dataclass(frozen=True)
class EngineRow:
    source: str
    version: str
    state: str
    path: str


@dataclass(frozen=True)
class SolverRow:
    name: str
    kind: str = ""
    version: str = ""
    engine: str = ""
    state: str = "missing"  # or "ready", "not fetched" or "fails"


@dataclass(frozen=True)
class EngineSurvey:
    engines: list[EngineRow] = field(default_factory=list)
    solvers: list[SolverRow] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def survey(announce: Announce, fetch: bool) -> EngineSurvey:
    """Lists the engines and tries each solver.

    With `fetch`, it first installs any that is needed.
    """
    found = EngineSurvey()
    try:
        chosen = locating.chosen_native()
    except EngineError as failure:
        found.problems.append(str(failure))
        found.solvers.extend(map(SolverRow, MINIZINC_SOLVERS))
        return found
    native = chosen or locating.native_on_path()
    source = locating.ENGINE_VARIABLE if chosen else "PATH"
    located = {name: _located(name) for name in (*MINIZINC_SOLVERS, *_other_solvers(native))}
    if fetch and any(own and not own.is_native for own in located.values()):
        try:
            install.install(announce)
        except EngineError as failure:
            found.problems.append(str(failure))
    if native:
        state = "found" if chosen or native.version >= locating.OLDEST_FOUND else "too old"
        version = locating.version_text(native.version)
        found.engines.append(EngineRow(source, version, state, str(native.executable)))
    folder, is_installed = install.engine_folder(), install.is_installed()
    state = "installed" if is_installed else "damaged" if folder.exists() else "not fetched"
    version = locating.version_text(locating.WEBASSEMBLY_VERSION)
    found.engines.append(EngineRow(_BUNDLED, version, state, str(folder)))
    for name, own in located.items():
        if own:
            announce("Trying the solvers", None)
            found.solvers.append(_tried(name, own, source, is_installed))
        elif name in MINIZINC_SOLVERS:
            found.solvers.append(SolverRow(name))
    failing = (row for row in found.solvers if row.state == "fails")
    found.problems.extend(f"{row.name} cannot solve a trivial model" for row in failing)
    return found


def _located(name: str) -> locating.Engine | None:
    with suppress(ShiftError):
        return locating.locate_engine(name)
    return None


def _other_solvers(native: Native | None) -> list[str]:
    backends = native.backends(fresh=True) if native else []
    others = (b for b in backends if not any(map(b.is_called, MINIZINC_SOLVERS)))
    return [backend.short_id for backend in others if native and native.can_run(backend)]


def _tried(name: str, own: locating.Engine, source: str, is_installed: bool) -> SolverRow:
    backend = own.backend
    if own.is_native or is_installed:
        state = "ready" if solves(own.command, backend) else "fails"
    else:
        state = "not fetched"
    where = source if own.is_native else _BUNDLED
    return SolverRow(name, backend.kind, backend.short_version, where, state)
