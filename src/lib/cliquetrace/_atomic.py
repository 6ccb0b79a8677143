"""Files that are either whole or absent."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path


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
            os.replace(draft, path)
    except BaseException:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
        raise
