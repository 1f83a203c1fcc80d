"""Standard streams that survive a closed pipe and characters that they cannot encode."""

import errno
import io
import os
import stat
import sys
from typing import Any, TextIO

from shiftdsl._basics.errors import OutputError


class _ForgivingFile(io.FileIO):
    """A file that drops all writes after one has failed, so that the command can end cleanly."""

    is_broken = False

    def write(self, data: Any) -> int:
        if self.is_broken:
            return len(data)
        try:
            return super().write(data)
        except OSError as failure:
            self.is_broken = True
            if self.fileno() == sys.stderr.fileno():
                return len(data)
            # Windows reports a closed pipe as an invalid argument.
            is_pipe = stat.S_ISFIFO(os.fstat(self.fileno()).st_mode)
            is_closed = is_pipe and failure.errno == errno.EINVAL
            if not is_closed and not isinstance(failure, BrokenPipeError):
                raise OutputError(f"cannot write the output: {failure.strerror}") from None
            print("note: the output was cut short, as its pipe was closed", file=sys.stderr)
            return len(data)


def harden_streams() -> None:
    sys.stderr = _hardened(sys.stderr)
    sys.stdout = _hardened(sys.stdout)


def _hardened(stream: TextIO | None) -> TextIO:
    if stream is None:
        return open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123
    if stream.isatty() and isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="replace")
        return stream
    buffer = io.BufferedWriter(_ForgivingFile(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(buffer, stream.encoding, "replace", line_buffering=True)
