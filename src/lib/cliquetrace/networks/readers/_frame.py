"""A DataFrame of pandas or Polars as a table."""

import contextlib
from typing import Any

import numpy as np
import pandas as pd

from cliquetrace.networks._formats import MATRICES
from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import _cells, _limits
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Unreadable
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._values import text_of

#: Stands for each cell of a column of lists, which does no harm unless it is read.
LIST = "(a list)"
_BYTES_PER_CELL = 40


def as_table(frame: Any, request: Request) -> tuple[Cells, Header]:
    """The table that the frame would be as a file, with an index of labels as its first columns."""
    if not all(frame.shape):
        raise Unreadable("it is empty")
    _limits.check_memory(_BYTES_PER_CELL * frame.shape[0] * frame.shape[1])
    names, index = [text_of(name) for name in frame.columns], []
    if hasattr(frame, "iloc"):
        _check_positions(list(frame.columns), request)
        columns = [column for _, column in frame.items()]
        if _holds_labels(frame, request.format in MATRICES):
            index = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
        elif request.format == "neighbours" and not request.columns:
            _check_index(frame)
    else:
        # With a null among them, NumPy would make floats of long ids, and round them.
        columns = [pd.Series(column.to_list(), dtype=object) for column in frame.get_columns()]
    defaults = [[f"{stem}{k}" for k in range(len(names))] for stem in ("", "column_")]
    is_named = bool(index) or names not in defaults
    if request.header not in (None, is_named, names not in defaults):
        raise Unreadable("its header is its column names, so choose that where you load it")
    names = [text_of(level.name) or "index" for level in index] + names

    texts = [""]
    cells = np.empty((len(frame), len(names)), dtype=np.int32)
    for position, column in enumerate([*index, *columns]):
        numbers, values = _factorized(column)
        cells[:, position] = np.where(numbers < 0, 0, numbers + len(texts))
        texts += values
    numbers, texts = _cells.merge_equal(texts)
    # Texts are numbered as they first appear, so a frame and its file give the same runs.
    codes, order = pd.factorize(np.insert(numbers[cells.ravel()], 0, 0))
    table = _cells.stack(
        [texts[code] for code in order.tolist()],
        codes[1:].astype(np.int32),
        np.full(len(frame), len(names), dtype=np.int32),
        pd.Index(np.arange(len(frame), dtype=np.int32), name="row"),
    )
    return table, Header(names if is_named else [], index_width=len(index))


def _factorized(column: Any) -> tuple[Any, list[str]]:
    """The number of each cell among the distinct ones, or -1 if it is empty, and their texts."""
    with contextlib.suppress(TypeError):
        numbers, distinct = column.factorize()
        values = distinct.tolist()
        # Tuples of one length are labels, as in a grid of networkx.
        if len({len(value) for value in values if isinstance(value, tuple)}) < 2:
            return numbers, list(map(text_of, values))
    return np.zeros(len(column), dtype=int), [LIST]


def _holds_labels(frame: Any, is_matrix: bool) -> bool:
    """Whether the index says more than which rows are left of a larger frame."""
    index, first = frame.index, frame.iloc[:, 0]
    if index.dtype.kind not in "iu" or any(name is not None for name in index.names):
        return True
    # The rows of a matrix need names, which its first column may hold instead.
    may_name_rows = first.dtype.kind not in "iufb" or (len(frame) > 2 and first.is_unique)
    return is_matrix and (index.equals(frame.columns) or not may_name_rows)


def _check_index(frame: Any) -> None:
    """`DataFrame.from_dict` puts numbered people in the index, and their contacts in 0, 1, ...."""
    n_rows, n_columns = frame.shape
    is_bare = list(frame.columns) == [*range(n_columns)] and frame[0].dtype.kind in "iuf"
    if is_bare and list(frame.index) != [*range(n_rows)]:
        raise ReadingDoubt(
            'its index may hold the people; if so, use frame.add_prefix("contact").reset_index('
            'names="person"), and if not, use frame.reset_index(drop=True)'
        )


def _check_positions(names: list[Any], request: Request) -> None:
    for key in [*(request.columns or ()), request.weight]:
        if type(key) is int and key in names and names.index(key) != key:
            raise Unreadable(
                f"{key} may be a column's name or its position; give names as text, as in "
                + request.spell(columns=[str(column) for column in request.columns or names[:2]])
            )
