"""The language server: which request goes to which function, and on which thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO, TypeVar

# On Windows, loading a compiled library can hang while another thread waits on standard input.
# So the checks' lazy imports are loaded before serving. They also load NumPy.
import openpyxl  # noqa: F401
import xlrd  # noqa: F401
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from shiftdsl import __version__
from shiftdsl._editor import completion, hover, layout, problems, skills
from shiftdsl._editor.buffer import Buffer

Result = TypeVar("Result")


class _Server(LanguageServer):
    def __init__(self) -> None:
        # Specs are small, and with full texts the server cannot get out of sync with the editor.
        super().__init__(
            "shiftdsl", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full
        )
        self.buffers: dict[str, Buffer] = {}
        self.worker = ThreadPoolExecutor(max_workers=1)
        self.was_shut_down = False
        self.exit_code = 0
        self._checks: set[asyncio.Future[None]] = set()  # the event loop holds only weak references

    def update(self, uri: str, text: str, version: int) -> None:
        path = to_fs_path(uri) if uri.startswith("file:") else None
        folder = Path(path).parent if path else Path(self.workspace.root_path or ".")
        self.buffers[uri] = Buffer(uri, text, folder, self.workspace.position_codec, version)
        check = asyncio.ensure_future(self._check(self.buffers[uri]))
        self._checks.add(check)
        check.add_done_callback(self._checks.discard)

    def buffer(self, document: lsp.TextDocumentIdentifier) -> Buffer:
        if document.uri not in self.buffers:
            raise _refusal(f"{document.uri} is not open")
        return self.buffers[document.uri]

    def cursor(self, document: lsp.TextDocumentIdentifier, at: lsp.Position) -> tuple[Buffer, int]:
        buffer = self.buffer(document)
        return buffer, buffer.offset(at)

    async def on_worker(self, work: Callable[[], Result]) -> Result:
        """Runs `work` on the worker thread, so that a large demand file does not delay typing."""
        return await asyncio.get_running_loop().run_in_executor(self.worker, work)

    def check_again(self, uri: str) -> None:
        """Checks an open spec again, because one of its demand files may have changed."""
        if uri in self.buffers:
            self.update(uri, self.buffers[uri].text, self.buffers[uri].version)

    async def _check(self, buffer: Buffer) -> None:
        def is_latest() -> bool:
            return self.buffers.get(buffer.uri) is buffer

        try:
            found = await self.on_worker(lambda: problems.problems(buffer) if is_latest() else [])
        except Exception as failure:
            self.report_server_error(failure, JsonRpcException)
            return
        if is_latest():
            self.text_document_publish_diagnostics(
                lsp.PublishDiagnosticsParams(buffer.uri, found, buffer.version)
            )


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, lsp.LSPErrorCodes.RequestFailed.value)


_server = _Server()


def serve(requests: BinaryIO, answers: BinaryIO) -> int:
    """Runs until the editor says to stop or goes away, and gives the exit code."""
    _server.start_io(requests, answers)
    _server.worker.shutdown(wait=False, cancel_futures=True)
    return _server.exit_code


@_server.feature(lsp.SHUTDOWN)
def _shut_down(ls: _Server, params: None) -> None:
    ls.was_shut_down = True


@_server.feature(lsp.EXIT)
def _exit(ls: _Server, params: None) -> None:
    ls.exit_code = 0 if ls.was_shut_down else 1


@_server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
def _opened(ls: _Server, params: lsp.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    ls.update(document.uri, document.text, document.version)


@_server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def _changed(ls: _Server, params: lsp.DidChangeTextDocumentParams) -> None:
    if params.content_changes:
        document = params.text_document
        ls.update(document.uri, params.content_changes[-1].text, document.version)


@_server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
def _saved(ls: _Server, params: lsp.DidSaveTextDocumentParams) -> None:
    ls.check_again(params.text_document.uri)


@_server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _files_changed(ls: _Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    for uri in list(ls.buffers):
        ls.check_again(uri)


@_server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def _closed(ls: _Server, params: lsp.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    ls.buffers.pop(uri, None)
    ls.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, []))


@_server.feature(
    lsp.TEXT_DOCUMENT_CODE_ACTION,
    lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix]),
)
async def _code_actions(ls: _Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    buffer = ls.buffer(params.text_document)
    return await ls.on_worker(lambda: problems.quick_fixes(buffer, params.range))


@_server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=['"']))
async def _completion(ls: _Server, params: lsp.CompletionParams) -> lsp.CompletionList:
    cursor = ls.cursor(params.text_document, params.position)
    # Not `on_worker`, where it would wait for the check of the same keystroke.
    return lsp.CompletionList(False, await asyncio.to_thread(completion.completions, *cursor))


@_server.feature(lsp.TEXT_DOCUMENT_HOVER)
async def _hover(ls: _Server, params: lsp.HoverParams) -> lsp.Hover | None:
    cursor = ls.cursor(params.text_document, params.position)
    return await ls.on_worker(lambda: hover.hover(*cursor))


@_server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def _formatting(ls: _Server, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return layout.formatting_edits(ls.buffer(params.text_document))


@_server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _outline(
    ls: _Server, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    buffer = ls.buffer(params.text_document)
    features = ls.client_capabilities.text_document
    symbols = features.document_symbol if features else None
    has_tree = symbols and symbols.hierarchical_document_symbol_support
    return layout.outline(buffer) if has_tree else layout.flat_outline(buffer)


@_server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def _definition(ls: _Server, params: lsp.DefinitionParams) -> list[lsp.Location]:
    return skills.definition(*ls.cursor(params.text_document, params.position))


@_server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def _references(ls: _Server, params: lsp.ReferenceParams) -> list[lsp.Location]:
    cursor = ls.cursor(params.text_document, params.position)
    left_out = [] if params.context.include_declaration else skills.definition(*cursor)
    return [location for location in skills.references(*cursor) if location not in left_out]


@_server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def _prepare_rename(ls: _Server, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    return skills.renamable(*ls.cursor(params.text_document, params.position))


@_server.feature(lsp.TEXT_DOCUMENT_RENAME)
async def _rename(ls: _Server, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    buffer, offset = ls.cursor(params.text_document, params.position)
    try:
        renaming = await ls.on_worker(lambda: skills.rename(buffer, offset, params.new_name))
    except skills.RenameError as failure:
        raise _refusal(str(failure)) from None
    if renaming.warning:
        ls.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, renaming.warning))
    return lsp.WorkspaceEdit(changes={buffer.uri: renaming.edits})
