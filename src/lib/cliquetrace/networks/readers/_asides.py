"""Rows that are no data: totals, footnotes and subheadings."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, quoted
from cliquetrace.networks.readers._request import Key, Request
from cliquetrace.networks.readers._values import TOTAL, amount

_LAST_ROWS = 5


class Aside(NamedTuple):
    kind: str
    line: int
    column: int
    text: str


def take_off(
    cells: Cells, header: Header, request: Request, notes: Notes
) -> tuple[Cells, list[Aside]]:
    """The rows of data, and those likely asides of which `missing` says nothing."""
    sums = _sums(cells) if request.format == "incidence" else []
    remarks = [] if request.has_no_codes else _remarks(cells, header)
    found = {aside.line: aside for aside in [*remarks, *_totals(cells), *sums]}
    settled = {header.position(key) for key in request.missing or () if key is not None}
    codes = set(request.codes)
    asides = [
        aside for aside in found.values() if aside.text in codes or aside.column not in settled
    ]
    notes.dropped += [f"the {aside.kind} on {_cells.place(cells, aside.line)}" for aside in asides]
    if asides:
        cells = cells[~cells.index.isin([aside.line for aside in asides])]
    return cells, [aside for aside in asides if aside.text not in codes]


def question(asides: list[Aside], cells: Cells, header: Header, request: Request) -> str | None:
    if not asides:
        return None
    kind, line, _, text = asides[0]
    what = "a row of totals" if kind == "totals" else "a remark"
    codes = [*request.codes, *dict.fromkeys(aside.text for aside in asides)]
    none: dict[Key, list[str]] = {header.key(aside.column): [] for aside in asides}
    only_remarks = not request.codes and all(aside.kind == "remark" for aside in asides)
    return (
        f"{_cells.place(cells, line)} has {quoted(text)}, so it may be {what}; to skip such rows, "
        f"give {request.spell(missing=codes)}; if it is a real label, give "
        + request.spell(missing=[] if only_remarks else none)
    )


def _totals(cells: Cells) -> Iterator[Aside]:
    """Last rows of numbers that a word such as "Total" leads, perhaps after a saved index."""
    for line in _cells.lines(cells)[1:][-_LAST_ROWS:]:
        row = _cells.row(cells, line)
        filled = [column for column, text in enumerate(row) if text]
        words = [column for column in filled if row[column][0].isalpha()]
        is_led = len(words) == 1 and words[0] in filled[:2] and TOTAL.fullmatch(row[words[0]])
        if is_led and (cells.text == row[words[0]]).sum() == 1:
            yield Aside("totals", line, words[0], row[words[0]])


def _sums(cells: Cells) -> Iterator[Aside]:
    """A last row with any name, whose numbers above 1 are the sums of their columns."""
    line = cells.index[-1]
    row = _cells.row(cells, line)
    columns = [column for column, text in enumerate(row) if amount(text) > 1]
    names = [column for column, text in enumerate(row) if text[:1].isalpha()]
    if names and len(columns) > 1:
        above = _cells.select(cells.loc[: line - 1], columns)
        sums = above.text.map(amount, na_action="ignore").astype(float).groupby(above.column).sum()
        if sums.to_dict() == {column: amount(row[column]) for column in columns}:
            yield Aside("totals", line, names[0], row[names[0]])


def _remarks(cells: Cells, header: Header) -> Iterator[Aside]:
    """Lone cells below an empty row, or at the top, with more words than others in their column."""
    lines = _cells.lines(cells)
    is_below_gap = np.append(not header.names, np.diff(lines) > 1)
    if not is_below_gap[1:].any() and sum(map(bool, _cells.row(cells, lines[0]))) > 1:
        return
    filled = _cells.filled_columns(cells)
    is_lone = _cells.filled_in_each_row(cells, filled) == 1
    # A remark may run on over the next lone cells.
    is_apart = (
        pd.Series(is_lone, dtype=float).where(is_below_gap | ~is_lone).ffill().eq(1).to_numpy()
    )
    if not is_apart.any() or is_lone.all():
        return
    in_those_rows = cells.index.isin(lines[is_apart])
    rest = cells[~in_those_rows]
    elsewhere = _cells.counts(rest, filled)
    for column, apart in cells[in_those_rows].dropna().groupby("column"):
        others = _cells.counts(rest, [column])
        most_spaces = max((text.count(" ") for text in others), default=0)
        for line, text in apart.text.items():
            if text.count(" ") > most_spaces and text not in elsewhere:
                yield Aside("remark", line, column, text)
