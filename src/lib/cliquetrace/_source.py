"""Fingerprints of source files, so that no cache outlives the code that filled it."""

import hashlib
from collections.abc import Iterable
from pathlib import Path


def fingerprint(paths: Iterable[Path]) -> str:
    """Hash the files' contents, whatever their order, location and line ends."""
    contents = (path.read_bytes().replace(b"\r\n", b"\n") for path in paths)
    digests = sorted(hashlib.sha256(content).digest() for content in contents)
    return hashlib.sha256(b"".join(digests)).hexdigest()
