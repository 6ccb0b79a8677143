"""Aligned text for the terminal."""

import sys
from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def show(*paragraphs: object) -> None:
    """Print paragraphs, even where the terminal's encoding lacks a letter of some label."""
    text, encoding = "\n\n".join(str(p) for p in paragraphs if p), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
