"""A table in long form: a DataFrame with one row for each of the table's cells.

The index gives the cell's line, `column` its position in that line, and `text` its content, which
is NaN for an empty cell. So rows of any length fit without padding. The texts are categorical, in
the order in which they first appear, and people keep that order.

In a whole table the lines ascend, and each has a cell in column 0 and a filled one somewhere.
"""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliquetrace.networks.readers._reading import Unreadable

Cells: TypeAlias = pd.DataFrame
Codes: TypeAlias = NDArray[np.int32]

#: How many rows are looked at to find the header, or to show the columns.
SAMPLE_ROWS = 10_000


def stack(texts: list[str], codes: Codes, widths: Codes, lines: pd.Index) -> Cells:
    """The rows that hold anything, from their cells end to end. Code 0 is the empty text."""
    if not codes.any():
        raise Unreadable("it is empty")
    lines, widths = lines[widths > 0], widths[widths > 0]
    starts = np.cumsum(widths, dtype=np.int32) - widths
    columns = np.arange(len(codes), dtype=np.int32) - np.repeat(starts, widths)
    text = pd.Categorical.from_codes(codes - 1, pd.Index(texts[1:], dtype=object))
    cells = pd.DataFrame({"column": columns, "text": text}, lines.repeat(widths), copy=False)
    is_filled = np.maximum.reduceat(codes, starts) > 0
    return cells if is_filled.all() else cells[np.repeat(is_filled, widths)]


def merge_equal(texts: list[str]) -> tuple[Codes, list[str]]:
    """The number of each text among the distinct ones, and those in their first order."""
    numbers, distinct = pd.factorize(np.array(texts, dtype=object))
    return numbers.astype(np.int32), distinct.tolist()


def respelled(cells: Cells, texts: list[str]) -> Cells:
    """The same cells, with one of these texts in place of each category."""
    numbers, distinct = merge_equal(["", *texts])
    codes = numbers[cells.text.array.codes.astype(np.int32) + 1] - 1
    return cells.assign(text=pd.Categorical.from_codes(codes, pd.Index(distinct[1:], dtype=object)))


def lines(cells: Cells) -> pd.Index:
    return cells.index[cells.column.to_numpy() == 0]


def place(cells: Cells, line: int) -> str:
    """A line of a file, or a row of a DataFrame, as a message names it."""
    return f"{cells.index.name} {line}"


def head(cells: Cells, n_rows: int) -> Cells:
    return cells.loc[: lines(cells)[:n_rows][-1]]


def row(cells: Cells, line: int) -> list[str]:
    """The texts of a line, without the empty cells at its end."""
    filled = cells.loc[line:line].dropna()
    texts = dict(zip(filled.column.tolist(), filled.text.tolist(), strict=True))
    return [texts.get(column, "") for column in range(max(texts) + 1)]


def column(cells: Cells, position: int) -> pd.Series:
    """A column's text on every line, with NaN where the line is too short."""
    return cells.text[cells.column.to_numpy() == position].reindex(lines(cells))


def select(cells: Cells, columns: Sequence[int]) -> Cells:
    """The filled cells of some columns, with the number of their `row` from 0."""
    is_chosen = _are_filled_in(cells, columns)
    rows = np.cumsum(cells.column.to_numpy() == 0, dtype=np.int32)[is_chosen] - 1
    # To pick from each array by itself is quicker than `cells[is_chosen]`.
    chosen = {name: values.array[is_chosen] for name, values in cells.items()}
    return pd.DataFrame({**chosen, "row": rows}, cells.index[is_chosen], copy=False)


def filled_in_each_row(cells: Cells, columns: Sequence[int]) -> Codes:
    """How many of these columns each row fills."""
    starts = np.flatnonzero(cells.column.to_numpy() == 0)
    return np.add.reduceat(_are_filled_in(cells, columns), starts, dtype=np.int32)


def counts(cells: Cells, columns: Sequence[int]) -> Counter[str]:
    """How often each text occurs in some columns."""
    times = np.bincount(cells.text.array.codes[_are_filled_in(cells, columns)])
    present = np.flatnonzero(times)
    texts = cells.text.cat.categories[present].tolist()
    return Counter(dict(zip(texts, times[present].tolist(), strict=True)))


def widths(cells: Cells) -> pd.Series:
    """The number of cells on each line."""
    line = cells.index.to_numpy()
    return cells.column[np.append(line[1:] != line[:-1], True)] + 1


def filled_widths(cells: Cells) -> pd.Series:
    """The same without the empty cells at the end of each line."""
    return widths(cells.dropna())


def filled_columns(cells: Cells) -> list[int]:
    is_filled = np.zeros(cells.column.to_numpy().max(initial=0) + 1, dtype=bool)
    is_filled[cells.column.to_numpy()[cells.text.notna()]] = True
    return [int(column) for column in np.flatnonzero(is_filled)]


def _are_filled_in(cells: Cells, columns: Sequence[int]) -> NDArray[np.bool_]:
    positions = cells.column.to_numpy()
    is_wanted = np.isin(np.arange(positions.max(initial=0) + 1), columns)
    mask: NDArray[np.bool_] = is_wanted[positions] & cells.text.notna().to_numpy()
    return mask
