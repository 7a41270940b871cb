"""Input that gives its bytes only once, kept on disk, since a file is opened more than once."""

import io
import shutil
import sys
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

STANDARD_INPUT = Path("-")


def open_pipe(path: Path) -> IO[bytes]:
    source = sys.stdin.buffer if path == STANDARD_INPUT else (path, path.stat().st_ino)
    return io.BufferedReader(_Reader(_copy(source)))


class _Copy:
    def __init__(self, stream: IO[bytes]) -> None:
        self.file = tempfile.SpooledTemporaryFile(2**22)  # noqa: SIM115
        self.file.write(head := stream.read(2**16))
        if head.strip(b"\0"):  # a device such as /dev/zero never ends
            shutil.copyfileobj(stream, self.file)

    def __del__(self) -> None:
        self.file.close()


@lru_cache(maxsize=1)
def _copy(source: Any) -> _Copy:
    if not isinstance(source, tuple):
        return _Copy(source)
    with source[0].open("rb") as stream:
        return _Copy(stream)


class _Reader(io.RawIOBase):
    """A position of its own in a copy that others read too."""

    def __init__(self, copy: _Copy) -> None:
        self._copy, self._position = copy, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._copy.file.seek(self._position)
        self._position = self._copy.file.seek(offset, whence)
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._copy.file.seek(self._position)
        content = self._copy.file.read(len(buffer))
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)
