"""Opens a report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files"
)


def chromium(page, *options):
    """Runs the browser on a file, and gives what it prints."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        refuse("Chromium is not on PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = [program, *_FLAGS.split(), *as_root, profile, *options, page.as_uri()]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=240, check=True
    ).stdout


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
