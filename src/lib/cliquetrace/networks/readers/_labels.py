"""Numbering the people of a table."""

import unicodedata

import numpy as np

from cliquetrace.networks.readers._keys import Indices
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._table import Table

_PLACEHOLDERS = {"-", "?", "n/a", "N/A", "#N/A", "nan", "NaN", "total", "Total", "TOTAL"}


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
    if not joined.replace("\0", "").isdecimal() or not joined.isascii():
        _note_lookalikes(labels, notes)
    notes.doubts += [
        f"{quoted(label)} was read as a label" for label in labels if label in _PLACEHOLDERS
    ]
    return indices, labels


def _note_lookalikes(labels: list[str], notes: Notes) -> None:
    """Labels stay as typed, but "BOB" beside "Bob", or "7.0" beside "7", is seldom meant."""
    seen: dict[str, str] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0").rstrip(".")
        twin = seen.setdefault(plain, label)
        if twin != label:
            notes.doubts.append(f"{quoted(twin)} and {quoted(label)} look alike but are kept apart")
            return
