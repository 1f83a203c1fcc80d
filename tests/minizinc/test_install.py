"""Fetching the engine with the real npm, from a registry on loopback."""

import ctypes
import json
import os
import shutil
import socket
import ssl
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme

from shiftdsl._basics.errors import EngineError
from shiftdsl._solvers.minizinc.engine import install
from tests.minizinc.support import quiet
from tests.support import COMMAND, cli, environment, linux_only


class Registry(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        if self.path.endswith(".tgz"):
            server.downloads += 1
            body, length = server.archive, server.length
        else:
            dist = {"tarball": f"{server.address}/minizinc/-/{install.ARCHIVE}"}
            version = {"name": "minizinc", "version": install.PACKAGE_VERSION, "dist": dist}
            listing = {"name": "minizinc", "versions": {install.PACKAGE_VERSION: version}}
            body = json.dumps(listing).encode()
            length = len(body)
        self.send_response(200)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(installed, tmp_path, monkeypatch):
    """An empty cache, and an npm that knows only a closed port."""
    for name in [name for name in os.environ if "proxy" in name.lower() or "npm_" in name.lower()]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SHIFTDSL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("npm_config_userconfig", str(tmp_path / "user"))
    monkeypatch.setenv("npm_config_globalconfig", str(tmp_path / "global"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("npm_config_registry", f"http://127.0.0.1:{closed.getsockname()[1]}")
        yield tmp_path / "cache"


def certificate_and_key(folder):
    files = folder / "certificate.pem", folder / "key.pem"
    authority = trustme.CA()
    authority.cert_pem.write_to_path(files[0])
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(files[1])
    return files


@pytest.fixture
def registry(installed, cache, monkeypatch, request):
    """Its parameter says whether it stands behind a certificate that nobody knows."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Registry) as server:
        server.archive = (installed / install.ARCHIVE).read_bytes()
        server.length, server.downloads = len(server.archive), 0
        server.address = f"http://127.0.0.1:{server.server_port}"
        if files := getattr(request, "param", None) and certificate_and_key(cache.parent):
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(files[1])
            server.socket = context.wrap_socket(server.socket, server_side=True)
            server.address, server.certificate = server.address.replace("http", "https"), files[0]
        monkeypatch.setenv("npm_config_registry", server.address)
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


def assert_fails(cache, message):
    with pytest.raises(EngineError, match=message):
        install.install(quiet)
    assert {path.name for path in cache.iterdir()} <= {"minizinc.lock"}


@pytest.mark.fails_under_wine
def test_two_first_runs_at_once_fetch_once(registry, cache):
    script = "from shiftdsl._solvers.minizinc.engine.install import install; install(print)"
    (cache / "minizinc.partial" / "engine").mkdir(parents=True)  # as a killed run leaves it
    runs = [subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) for _ in "ab"]
    outputs = b"".join(run.communicate()[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert registry.downloads == 1 and install.is_installed()
    assert b"once) 1.0" in outputs


@pytest.mark.fails_under_wine
def test_a_download_cut_short(registry, cache):
    registry.archive = registry.archive[:100_000]
    assert_fails(cache, "cannot fetch MiniZinc")


@pytest.mark.fails_under_wine
def test_a_download_that_npm_accepts_but_is_not_the_pinned_one(registry, cache):
    registry.archive = registry.archive[:4] + b"\1\2\3\4" + registry.archive[8:]  # gzip's date
    assert_fails(cache, "corrupt")


@pytest.mark.fails_under_wine
def test_no_network(cache):
    result = cli("doctor", "--install")
    said = " ".join(result.stderr.split())
    assert result.returncode == 4 and "not fetched" in result.stdout
    assert "cannot fetch MiniZinc" in said and "ECONNREFUSED" in said and "no download" in said


def test_a_damaged_cache_is_mended_without_a_network(installed, cache):
    shutil.copytree(installed, install.engine_folder())
    with (install.engine_folder() / "minizinc.wasm").open("r+b") as file:
        file.seek(9_000_000)
        file.write(b"damage")
    assert not install.is_installed()
    install.install(quiet)
    assert install.is_installed()


def doctor_under(restrict):
    result = subprocess.run(
        [*COMMAND, "doctor", "--install"],
        env=environment(),
        preexec_fn=restrict,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 4 and not install.engine_folder().exists()
    return " ".join(result.stderr.split())


@linux_only
def test_a_read_only_cache(cache):
    cache.mkdir(mode=0o555)
    prctl = ctypes.CDLL(None).prctl
    # Root gives up its right to ignore permissions: PR_CAPBSET_DROP, CAP_DAC_OVERRIDE.
    said = doctor_under(lambda: prctl(24, 1, 0, 0, 0))
    assert "Permission denied" in said and "set SHIFTDSL_CACHE" in said


@linux_only
@pytest.mark.parametrize("room", [1_000_000, 10_000_000], ids=["fetching", "unpacking"])
def test_a_disk_that_fills(registry, room):
    import resource

    said = doctor_under(lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot install MiniZinc" in said and "40 MB" in said


@pytest.mark.parametrize("registry", [True], indirect=True)
@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "PIP_CERT"])
@pytest.mark.fails_under_wine
def test_a_companys_certificate_is_trusted_as_pip_trusts_it(cache, registry, monkeypatch, variable):
    assert_fails(cache, "certificate.*\n.*SSL_CERT_FILE")
    monkeypatch.setenv(variable, str(registry.certificate))
    install.install(quiet)
    assert install.is_installed()
