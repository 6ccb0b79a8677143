"""Numbering the people of a table."""

import unicodedata

import numpy as np

from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._table import Indices, Table


def number(table: Table, codes: Indices, notes: Notes) -> tuple[Indices, list[str]]:
    """Turn cells into indices from 0, and give the label of each index."""
    present = table.present(codes)
    labels = [table.texts[code] for code in np.flatnonzero(present).tolist()]
    indices = (np.cumsum(present, dtype=np.int32) - 1)[codes]
    joined = "\0".join(labels) + "\0"
    if "\n" in joined:
        broken = next(label for label in labels if "\n" in label)
        rows, cells = table.flat()
        line = table.lines[rows[np.argmax(cells == table.texts.index(broken))]]
        raise Unreadable(f"line {line}: a quote is left open, and a label runs over several lines")
    if not joined.isascii() or ".0\0" in joined:
        _note_lookalikes(labels, notes)
    return indices, labels


def _note_lookalikes(labels: list[str], notes: Notes) -> None:
    """Labels stay as typed, but nobody means "7.0" beside "7", or two ways to write "é"."""
    seen: dict[str, str] = {}
    for label in labels:
        twin = seen.setdefault(unicodedata.normalize("NFKC", label).removesuffix(".0"), label)
        if twin != label:
            notes.doubts.append(f"{quoted(twin)} and {quoted(label)} look alike but are kept apart")
            return
