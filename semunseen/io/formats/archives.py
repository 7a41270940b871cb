"""The JSON members of a zip archive."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from semunseen.errors import InputError
from semunseen.io.formats.decoding import MAX_RECORD, open_bytes
from semunseen.io.formats.jsonstream import parse_json

_ZSTANDARD = 93


class Archive:
    def __init__(self, path: Path, stream: IO[bytes]) -> None:
        self._path, self._stream, self._zip = path, stream, zipfile.ZipFile(stream)
        # A member that was written again is listed twice, and its name opens the later one.
        self.names = list(dict.fromkeys(self._zip.namelist()))

    def read(self, name: str) -> tuple[str, Any]:
        """A member's place, for messages, and its value."""
        where, member = f"{self._path}, {name}", self._zip.getinfo(name)
        if max(member.file_size, member.compress_size) > MAX_RECORD:
            raise InputError(f"{where}: this is longer than the limit of {MAX_RECORD:,} bytes. Remove it.")
        if member.compress_type == _ZSTANDARD:
            return where, parse_json(self._zstandard(member).decode(), where)
        with self._zip.open(member) as file:
            return where, parse_json(file.read(member.file_size + 1).decode(), where)

    def _zstandard(self, member: zipfile.ZipInfo) -> bytes:
        """Python's zipfile learns this method in 3.14, and pyarrow, which Parquet needs, knows it."""
        import pyarrow

        self._stream.seek(member.header_offset + 26)
        self._stream.seek(sum(struct.unpack("<HH", self._stream.read(4))), 1)
        packed = pyarrow.BufferReader(self._stream.read(member.compress_size))
        content: bytes = pyarrow.CompressedInputStream(packed, "zstd").read(member.file_size)
        if zlib.crc32(content) != member.CRC:
            raise zipfile.BadZipFile(f"the checksum of {member.filename} is wrong")
        return content


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with open_bytes(path) as stream:
        try:
            yield Archive(path, stream)
        except InputError:
            raise
        # RuntimeError is for an encrypted member, or one packed in an unknown way.
        except (zipfile.BadZipFile, struct.error, ValueError, RuntimeError) as error:
            raise InputError(f"{path} is a damaged archive ({error}). Copy or save it again.") from error
