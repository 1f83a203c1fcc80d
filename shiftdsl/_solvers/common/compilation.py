"""Compiles each kernel once, and keeps the result in the user's cache."""

import hashlib
import inspect
import shutil
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numba
import numpy as np
from numba.core import event

from shiftdsl._basics.cache import cache_folder
from shiftdsl._solvers.common import jit
from shiftdsl._solvers.common.interface import Announce

Kernel = Callable[..., None]
Record = TypeVar("Record", bound=NamedTuple)

_numba: Any = numba  # its annotations leave out what is used here
_lock = threading.Lock()
_loaded: dict[Kernel, Kernel] = {}


def load_kernel(function: Kernel, sample_arguments: tuple[Any, ...], announce: Announce) -> Kernel:
    """Returns the function compiled for just the sample's types, which it does not check."""
    if _numba.config.DISABLE_JIT:
        return function
    with _lock:
        if function not in _loaded:
            signature = tuple(map(numba.typeof, sample_arguments))
            with event.install_listener("numba:compile", _Announcer(announce)):
                _loaded[function] = _compile(function, signature, announce)
        return _loaded[function]


def with_kernel_types(record: Record) -> Record:
    """Returns a named tuple with 64-bit, contiguous arrays, as a kernel was compiled to expect."""

    def typed(value: Any) -> Any:
        if not isinstance(value, np.ndarray):
            return value
        return np.ascontiguousarray(value, np.float64 if value.dtype.kind == "f" else np.int64)

    return record._make(map(typed, record))


class _Announcer(event.Listener):
    """Numba sends this event only where the cache has nothing."""

    def __init__(self, announce: Announce) -> None:
        self._announce = announce

    def on_start(self, event: object) -> None:
        self._announce("Compiling the search. This happens once, and is off the clock.", None)

    def on_end(self, event: object) -> None:
        pass


def kernel_folder(function: Kernel) -> Path:
    """Returns a kernel's cache folder, which is named by a hash of all its source files.

    Numba itself notices a change only in the kernel's own file.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    beside = Path(inspect.getfile(function)).parent.glob("*.py")
    for source in (*sorted(beside), Path(inspect.getfile(jit))):
        digest.update(source.read_bytes())
    return cache_folder() / f"search-{digest.hexdigest()[:12]}"


def _compile(function: Kernel, signature: tuple[Any, ...], announce: Announce) -> Kernel:
    folder = kernel_folder(function)
    for _ in range(2):
        kernel = _numba.njit(**jit.OPTIONS)(function)
        try:
            _enable_cache(kernel, folder)
            compiled: Kernel = kernel.compile(signature)
        except (OSError, RuntimeError) as failure:
            reason = getattr(failure, "strerror", None) or "it cannot be written"
            announce(f'Cannot keep the compiled search in "{folder.parent}": {reason}.', None)
            break
        except Exception:
            # A damaged file fails in any way that unpickling can.
            shutil.rmtree(folder, ignore_errors=True)
        else:
            return compiled
    if not kernel.overloads:
        kernel = _numba.njit(**jit.OPTIONS)(function)
    uncached: Kernel = kernel.compile(signature)
    return uncached


def _enable_cache(kernel: Any, folder: Path) -> None:
    """Caches one kernel in a folder of its own.

    Numba has only a general setting for that, which it reads just once, here.
    """
    config = _numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        kernel.enable_caching()
    finally:
        config.CACHE_DIR = usual
