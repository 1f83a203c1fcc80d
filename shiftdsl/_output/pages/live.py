"""A page that reloads when its file is rewritten, with no server behind it."""

import base64
import hashlib
from importlib.resources import files

from shiftdsl._output.pages.markup import POLICY, element


def live_page(page: bytes, notice: str = "") -> bytes:
    """Adds live.js to a finished page, and the notice at its top."""
    script = files(__package__).joinpath("live.js").read_text("utf-8")
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    version = hashlib.sha256(page + notice.encode()).hexdigest()
    policy = f"{POLICY}; script-src 'sha256-{allowed}'; frame-src 'self' file:"
    head = f'<script data-version="{version}">{script}</script>\n</head>'
    body = "<body>" + (element("p", notice, css="shiftdsl stale") if notice else "")
    for old, new in ((POLICY, policy), ("</head>", head), ("<body>", body)):
        page = page.replace(old.encode(), new.encode(), 1)
    return page
