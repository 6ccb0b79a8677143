"""Files that are either whole or absent."""

import contextlib
import os
import shutil
import time
import uuid
from collections.abc import Mapping
from pathlib import Path

# Windows will not replace a file while a reader or a virus scanner has it open.
_WAITS = (0.01, 0.05, 0.2, 1.0) if os.name == "nt" else ()


def write_atomically(contents: Mapping[Path, bytes], *, durable: bool) -> None:
    """Write every file under another name, and rename them only when all are whole.

    With ``durable``, the bytes reach the disk first, so that a power cut spoils no earlier file.
    """
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.part") for path in contents}
    try:
        for path, draft in drafts.items():
            with open(draft, "xb") as file:
                file.write(contents[path])
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            with contextlib.suppress(OSError):
                shutil.copymode(path, draft)
        for path, draft in drafts.items():
            _replace(draft, path)
    except BaseException:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
        raise


def _replace(draft: Path, path: Path) -> None:
    for seconds in _WAITS:
        try:
            return os.replace(draft, path)
        except PermissionError:
            time.sleep(seconds)
    return os.replace(draft, path)
