"""Finds the MiniZinc that is to run a solver: the user's own, or the WebAssembly build."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from shiftdsl._basics.errors import EngineError, UsageError
from shiftdsl._basics.text import closest, listed, printable, quoted
from shiftdsl._solvers.common.interface import MINIZINC_SOLVERS, OWN_SOLVERS, Announce
from shiftdsl._solvers.minizinc.engine import install
from shiftdsl._solvers.minizinc.engine.native import Backend, Native, find_native

ENGINE_VARIABLE = "SHIFTDSL_MINIZINC"
OLDEST_CHOSEN, OLDEST_FOUND = (2, 6), (2, 8)
WEBASSEMBLY_VERSION = (2, 10, 0)
# The build is pinned, so it need not be asked. A test holds this table to its own answer.
WEBASSEMBLY_BACKENDS = (
    Backend("org.minizinc.mip.coin-bc", "2.10.13/1.17.11", ("mip", "cbc"), ("-i", "-s", "-v")),
    Backend("org.minizinc.gecode_presolver", "6.4.0", ("cp", "gecode"), ("-a",)),
    Backend("org.minizinc.chuffed", "0.14.0", ("cp",), ("-a", "-r", "-s")),
    Backend("org.minizinc.mip.highs", "1.15.1", ("mip",), ("-i", "-r", "-s", "-v")),
)


@dataclass(frozen=True)
class Engine:
    """A MiniZinc, and one of its solvers."""

    command: tuple[str, ...]
    version: tuple[int, ...]
    backend: Backend
    is_native: bool


def choose_engine(name: str, announce: Announce) -> Engine:
    """Raises UsageError where there is no such solver, before anything is fetched."""
    engine = locate_engine(name)
    if not engine.is_native:
        install.install(announce)
    return engine


def locate_engine(name: str) -> Engine:
    """Returns the engine for a solver. The WebAssembly build may not be installed yet."""
    if chosen := chosen_native():
        return _from_chosen(chosen, name)
    found = native_on_path()
    bundled = webassembly_engine(name)
    # An older MiniZinc is still the only way to a solver that we cannot fetch.
    is_fit = found and found.version >= (OLDEST_FOUND if bundled else OLDEST_CHOSEN)
    if found and is_fit and (backend := found.working_backend(name)):
        return Engine((str(found.executable),), found.version, backend, is_native=True)
    if bundled:
        return bundled
    raise _no_such_solver(name, found if is_fit else None)


def webassembly_engine(name: str) -> Engine | None:
    for backend in WEBASSEMBLY_BACKENDS:
        if backend.is_called(name):
            launcher = Path(__file__).with_name("launcher.cjs")
            command = (install.node_executable(), launcher, install.engine_folder())
            return Engine(tuple(map(str, command)), WEBASSEMBLY_VERSION, backend, is_native=False)
    return None


def chosen_native() -> Native | None:
    """Returns the MiniZinc that the user names. Raises EngineError where it is not fit to use."""
    if not (setting := os.environ.get(ENGINE_VARIABLE)):
        return None
    advice = f"set {ENGINE_VARIABLE} to the executable of MiniZinc 2.6 or later, or unset it"
    try:
        native = find_native(setting)
    except EngineError as failure:
        raise EngineError(f"{ENGINE_VARIABLE}: {failure}\n{advice}") from failure
    if native is None:
        raise EngineError(f"{ENGINE_VARIABLE}: {quoted(setting, 300)} is no executable\n{advice}")
    if native.version < OLDEST_CHOSEN:
        raise EngineError(f"{ENGINE_VARIABLE}: {native_text(native)} is too old\n{advice}")
    return native


def native_on_path() -> Native | None:
    """Returns the MiniZinc on the PATH. A broken one is passed over, as nobody asked for it."""
    try:
        return find_native("minizinc")
    except EngineError:
        return None


def version_text(version: Iterable[int]) -> str:
    return ".".join(map(str, version))


def native_text(native: Native) -> str:
    return f"MiniZinc {version_text(native.version)} at {printable(str(native.executable))}"


def _from_chosen(native: Native, name: str) -> Engine:
    # Where there is nothing to choose, the solve is the trial: it is on the clock, says what
    # went wrong, and keeps a warm start's plan.
    named = native.named(name)
    if backend := named[0] if len(named) == 1 else native.working_backend(name):
        return Engine((str(native.executable),), native.version, backend, is_native=True)
    if name in MINIZINC_SOLVERS:
        raise EngineError(
            f"{native_text(native)} has no working {name}\n"
            f"unset {ENGINE_VARIABLE} to use the MiniZinc that comes with it"
        )
    raise _no_such_solver(name, native)


def _no_such_solver(name: str, native: Native | None) -> UsageError | EngineError:
    backends = native.backends() if native else []
    if native and any(backend.is_called(name) for backend in backends):
        return EngineError(
            f"{native_text(native)} lists {printable(name)}, but cannot run it\n"
            "check that the solver's own library and licence are installed"
        )
    names = [*OWN_SOLVERS, *MINIZINC_SOLVERS]
    guess = closest(name, [*names, "coin-bc", *(backend.short_id for backend in backends)])
    advice = f'did you mean "{guess}"?' if guess else f"choose {listed(names, 'or')}."
    own = f"For a solver of your own MiniZinc, set {ENGINE_VARIABLE} to its executable."
    return UsageError(f"there is no solver called {quoted(name)}\n{advice} {own}")
