"""Opens a report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from itertools import takewhile

import pytest

from tests.support import wait_until

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def _command(page, flags):
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        refuse("Chromium is not on PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={page.parent / 'profile'}"
    return [program, *_FLAGS.split(), *as_root, profile, *flags, page.as_uri()]


def chromium(page, *options):
    """Runs the browser on a file, and gives what it prints."""
    command = _command(page, ["--allow-file-access-from-files", *options])
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=240, check=True
    ).stdout


@contextmanager
def open_page(page):
    """Keeps a file open with a user's rights, and yields a function that evaluates JavaScript."""
    # The browser takes commands on descriptor 3, and answers on 4.
    with_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
    command = [*with_pipes, *_command(page, ["--remote-debugging-pipe"])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as browser:

        def ask(method, session=None, **params):
            message = {"id": 1, "method": method, "params": params}
            message |= {"sessionId": session} if session else {}
            browser.stdin.write(json.dumps(message).encode() + b"\0")
            browser.stdin.flush()
            while "id" not in (answer := json.loads(b"".join(takewhile(any, replies)))):
                pass
            return answer.get("result", {})

        def value_of(expression):
            return (
                ask("Runtime.evaluate", session, expression=expression)
                .get("result", {})
                .get("value")
            )

        def tab():
            tabs = ask("Target.getTargets")["targetInfos"]
            return next((each["targetId"] for each in tabs if each["type"] == "page"), None)

        replies = iter(lambda: browser.stdout.read(1), b"")
        try:
            session = ask("Target.attachToTarget", targetId=wait_until(tab), flatten=True)[
                "sessionId"
            ]
            yield value_of
        finally:
            browser.terminate()


def evaluate(pages, expression, width=1100):
    """For each page, the value of a JavaScript expression about its document, `page`.

    A report allows no scripts, so a page around it does the asking.
    """
    frames = "".join(f'<iframe src="{page.name}" width="{width}"></iframe>' for page in pages)
    probe = pages[0].with_name("probe.html")
    probe.write_text(
        f"""<pre></pre>{frames}<script>onload = () => {{
        const pages = [...document.querySelectorAll("iframe")].map(f => f.contentDocument);
        document.querySelector("pre").textContent = JSON.stringify(pages.map(page => {expression}));
        }}</script>"""
    )
    answer = re.search("<pre>(.*?)</pre>", chromium(probe, "--dump-dom"), re.DOTALL)
    return json.loads(html.unescape(answer[1]))
