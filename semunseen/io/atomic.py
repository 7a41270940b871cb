"""Write a file whole or not at all."""

import os
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from semunseen.errors import RunError

Content = bytes | str | Iterable[str]


def write_whole(path: Path, content: Content) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, Content]) -> None:
    """Put the files in place, in order, only once all of them are on the disk."""
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex}.part") for path in files}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _write(drafts[path], content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise RunError(
            f"Cannot write {path}: {error.strerror}. Make room or choose another place, and run again."
        ) from error
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()


def _write(path: Path, content: Content) -> None:
    with path.open("wb") as file:
        for piece in [content] if isinstance(content, bytes | str) else content:
            # In JSON, the escape of a lone surrogate reads back as that surrogate.
            file.write(piece if isinstance(piece, bytes) else piece.encode(errors="backslashreplace"))
        file.flush()
        os.fsync(file.fileno())
