"""How soon the language server answers an editor, beside `shiftdsl check` on the same spec.

    python benchmarks/editor.py [SPEC_OR_FOLDER ...]

Takes the spec with the most shifts and the one with the longest text, by default of
benchmarks/daily. Exits 1 if the slowest answer to a change misses the target.
"""

import argparse
import asyncio
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

import shiftdsl
from shiftdsl._problem.build import build_problem

COMMAND = (sys.executable, "-m", "shiftdsl")
TARGET_MS = 200
CHANGE = "change, to its diagnostics"
CHECK_RUNS = 5


class Stopwatch:
    def __init__(self) -> None:
        self.milliseconds: dict[str, list[float]] = defaultdict(list)

    @contextmanager
    def timing(self, what: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.milliseconds[what].append((time.perf_counter() - start) * 1000)


async def edit(path: Path, changes: int, watch: Stopwatch) -> None:
    """Types at the end of the spec, which is wrong and right by turns."""
    text, uri = path.read_text(encoding="utf-8") + "\n", path.resolve().as_uri()
    published: asyncio.Queue[lsp.PublishDiagnosticsParams] = asyncio.Queue()
    client = LanguageClient("benchmark", "1")
    client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda found: published.put_nowait(found))
    with watch.timing("start, to the first diagnostics"):
        await client.start_io(*COMMAND, "lsp")
        await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
        client.initialized(lsp.InitializedParams())
        item = lsp.TextDocumentItem(uri, "shift", 0, text)
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        await published.get()
    for version in range(1, changes + 1):
        is_wrong = version % 2 == 1
        typed = f"{'limi' if is_wrong else ''} # {version}"
        change = lsp.DidChangeTextDocumentParams(
            lsp.VersionedTextDocumentIdentifier(version, uri),
            [lsp.TextDocumentContentChangeWholeDocument(text + typed)],
        )
        with watch.timing(CHANGE):
            client.text_document_did_change(change)
            answer = await published.get()
        has_error = any(d.severity == lsp.DiagnosticSeverity.Error for d in answer.diagnostics)
        if (answer.version, has_error) != (version, is_wrong):
            raise SystemExit(f"the answer to change {version} is wrong")
        await ask(client, uri, text, watch)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]


async def ask(client: LanguageClient, uri: str, text: str, watch: Stopwatch) -> None:
    document, lines = lsp.TextDocumentIdentifier(uri), text.split("\n")
    template = next(n for n, line in enumerate(lines) if line.lstrip().startswith("template"))
    with watch.timing("completion"):
        end = lsp.Position(len(lines) - 1, 0)
        await client.text_document_completion_async(lsp.CompletionParams(document, end))
    with watch.timing("hover on a template"):
        await client.text_document_hover_async(lsp.HoverParams(document, lsp.Position(template, 4)))


def report(path: Path, shifts: int, changes: int) -> bool:
    watch = Stopwatch()
    asyncio.run(edit(path, changes, watch))
    for _ in range(CHECK_RUNS):
        with watch.timing("`shiftdsl check`, a new process"):
            subprocess.run([*COMMAND, "check", path], capture_output=True, check=True)
    print(f"{path.name}: {shifts:,} shifts, {path.stat().st_size:,} bytes\n")
    print("| Work | Runs | Median, ms | Slowest, ms |\n| --- | --: | --: | --: |")
    for what, times in watch.milliseconds.items():
        print(f"| {what} | {len(times)} | {statistics.median(times):.0f} | {max(times):.0f} |")
    is_met = max(watch.milliseconds[CHANGE]) < TARGET_MS
    print(f"\nEvery change answered in under {TARGET_MS} ms: {'yes' if is_met else 'no'}\n")
    return is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("specs", nargs="*", type=Path, default=[Path(__file__).parent / "daily"])
    parser.add_argument("--changes", type=int, default=50)
    options = parser.parse_args()
    paths = [path for p in options.specs for path in (p.glob("*.shift") if p.is_dir() else [p])]
    if not paths or options.changes < 1:
        parser.error("this needs at least one spec and one change")
    shifts = {path: len(build_problem(shiftdsl.load(path)).shifts) for path in sorted(paths)}
    largest = [max(shifts, key=shifts.__getitem__), max(shifts, key=lambda p: p.stat().st_size)]
    outcomes = [report(path, shifts[path], options.changes) for path in dict.fromkeys(largest)]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
