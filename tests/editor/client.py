"""An editor for the tests: pygls's client, on the real command's standard streams."""

import asyncio
import itertools
import re

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from tests.support import COMMAND, environment

CURSOR = "‸"
PATIENCE = 60
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    """Its arithmetic of positions is its own, so that it checks the server's."""

    def __init__(self, folder, encodings=None, has_tree=True):
        self.root = self.folder = folder
        self.messages = []
        self.document = None
        self._numbers = itertools.count(1)
        self._loop = asyncio.new_event_loop()
        self._published = asyncio.Queue()
        self.client = LanguageClient("tests", "1")
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self._published.put_nowait(params)
        )
        self.client.feature(lsp.WINDOW_SHOW_MESSAGE)(
            lambda params: self.messages.append(params.message)
        )
        self._wait(lambda: self.client.start_io(*COMMAND, "lsp", "--stdio", env=environment()))
        capabilities = lsp.ClientCapabilities(
            general=lsp.GeneralClientCapabilities(position_encodings=encodings),
            text_document=lsp.TextDocumentClientCapabilities(
                document_symbol=lsp.DocumentSymbolClientCapabilities(
                    hierarchical_document_symbol_support=has_tree
                )
            ),
        )
        params = lsp.InitializeParams(capabilities, root_uri=folder.as_uri())
        self.encoding = self.request(lsp.INITIALIZE, params).capabilities.position_encoding
        self.notify(lsp.INITIALIZED, lsp.InitializedParams())

    def _wait(self, start):
        async def wait():
            return await asyncio.wait_for(start(), PATIENCE)

        return self._loop.run_until_complete(wait())

    def request(self, method, params):
        return self._wait(lambda: self.client.protocol.send_request_async(method, params))

    def notify(self, method, params):
        async def send():
            self.client.protocol.notify(method, params)

        self._wait(send)

    def quit(self):
        self.request(lsp.SHUTDOWN, None)
        self.notify(lsp.EXIT, None)
        self._wait(self.client.stop)
        self._loop.close()

    def open(self, text, uri=None):
        """Opens a document in the last one's place, with the cursor where the text marks it."""
        if self.document:
            self.close()
        self.uri = uri or (self.folder / f"spec {next(self._numbers)}é.shift").as_uri()
        self.document = lsp.TextDocumentIdentifier(self.uri)
        self.text, self.version = text.replace(CURSOR, ""), 1
        self.cursor = self.position(max(text.find(CURSOR), 0))
        item = lsp.TextDocumentItem(self.uri, "shift", self.version, self.text)
        self.notify(lsp.TEXT_DOCUMENT_DID_OPEN, lsp.DidOpenTextDocumentParams(item))
        return self.diagnostics()

    def change(self, text):
        self.text, self.version = text, self.version + 1
        params = lsp.DidChangeTextDocumentParams(
            lsp.VersionedTextDocumentIdentifier(self.version, self.uri),
            [lsp.TextDocumentContentChangeWholeDocument(text)],
        )
        self.notify(lsp.TEXT_DOCUMENT_DID_CHANGE, params)

    def close(self):
        self.notify(lsp.TEXT_DOCUMENT_DID_CLOSE, lsp.DidCloseTextDocumentParams(self.document))

    def diagnostics(self):
        """The next that arrive for the current version."""
        while True:
            params = self._wait(self._published.get)
            if params.uri == self.uri and params.version in (self.version, None):
                return list(params.diagnostics)

    def ask(self, method, **more):
        """A request about the cursor."""
        params_type = lsp.METHOD_TO_TYPES[method][2]
        params = params_type(text_document=self.document, position=self.cursor, **more)
        return self.request(method, params)

    def position(self, offset):
        codec, size = _CODECS[self.encoding]
        *above, line = re.split(r"\r\n|\r|\n", self.text[:offset])
        return lsp.Position(len(above), len(line.encode(codec)) // size)

    def offset(self, position):
        codec, size = _CODECS[self.encoding]
        starts = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", self.text))]
        start = starts[position.line]
        before = self.text[start:].encode(codec)[: position.character * size]
        return start + len(before.decode(codec))

    def text_in(self, where):
        return self.text[self.offset(where.start) : self.offset(where.end)]

    def edited(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda edit: self.offset(edit.range.start))[::-1]:
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text
