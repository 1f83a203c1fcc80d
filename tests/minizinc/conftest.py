import os
import shutil
from contextlib import closing

import pytest

from shiftdsl._solvers.minizinc.engine import install, locating
from shiftdsl._solvers.minizinc.engine.bindings import import_bindings
from shiftdsl._solvers.minizinc.engine.host import Host, PersistentHost
from tests.minizinc.support import quiet

CHOSEN = os.environ.get("SHIFTDSL_MINIZINC")


@pytest.fixture(autouse=True)
def no_chosen_engine(monkeypatch):
    monkeypatch.delenv("SHIFTDSL_MINIZINC", raising=False)


@pytest.fixture(scope="session")
def installed():
    """The folder of the WebAssembly build, in the user's cache."""
    install.install(quiet)
    import_bindings()
    return install.engine_folder()


@pytest.fixture(scope="session")
def native_path():
    found = CHOSEN or shutil.which("minizinc")
    if not found and os.environ.get("CI") != "true":
        pytest.skip("no native MiniZinc is installed")
    assert found, "CI must install a native MiniZinc"
    return found


@pytest.fixture
def native(native_path, monkeypatch):
    monkeypatch.setenv("SHIFTDSL_MINIZINC", native_path)
    return native_path


@pytest.fixture(scope="module")
def host_of(installed, tmp_path_factory):
    """One loaded WebAssembly build runs all four solvers, which saves a second a solve."""
    scratch = tmp_path_factory.mktemp("scratch")
    with closing(PersistentHost("", locating.webassembly_engine("cbc"), scratch)) as host:

        def for_solver(name):
            host.name, host.engine = name, locating.webassembly_engine(name)
            return host

        yield for_solver


@pytest.fixture
def native_host(native, tmp_path):
    import_bindings()
    return Host("gecode", locating.locate_engine("gecode"), tmp_path)
