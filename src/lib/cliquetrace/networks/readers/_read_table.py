"""`read_table`: a file's table as the reader sees it, to be mended in pandas."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cliquetrace.networks._formats import LISTS, TABLES
from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import (
    _asides,
    _cells,
    _file,
    _header,
    _limits,
    _missing,
    _read,
    _widths,
)
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable
from cliquetrace.networks.readers._request import Request

_BYTES_PER_CELL = 24
# A whole number as pandas saves it beside an empty cell.
_WHOLE = re.compile(r"-?\d+\.0")


def read_table(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    missing: Sequence[str | int] | Mapping[Any, Sequence[str | int]] | None = None,
    sheet: str | None = None,
    member: str | None = None,
) -> pd.DataFrame:
    """Load a table as `read_network` sees it, to filter or join it before reading the network.

    The file is unpacked, decoded and split as by `read_network`, and loses its title and comments.

    Parameters
    ----------
    path : str or path
        A text file, a workbook, or an archive that holds one.
    format : str, optional
        ``"groups"`` or ``"neighbours"`` lets the rows differ in length.
    header, encoding, missing, sheet, member : optional
        As for `read_network`. `missing` applies to every column, unless it is given by column.

    Returns
    -------
    pandas.DataFrame
        Its cells are text as typed, or NaN if they are empty or listed in `missing`. Only a column
        of whole numbers such as ``7.0`` is respelled, as ``7``. Without a header, the columns go
        by their positions.

    Raises
    ------
    ReadingDoubt
        If the first row may be a header, or another a row of totals or a remark.
    ValueError
        If the file is no table, is faulty, or is over a limit.
    """
    request, notes = Request(format, None, header, encoding, None, missing, sheet, member), Notes()
    with _read.naming(os.fspath(path)):
        file = _file.opened(Path(path).expanduser(), request, notes)
        if file.format not in (None, *TABLES):
            raise Unreadable(f"it is {file.format} and no table, so give it to read_network")
        request = replace(request, format=file.format)
        frame = _as_frame(
            *_header.take_off(*file.take_table(notes), request, notes), request, notes
        )
    _read.warn_of(notes.dropped + ["the table of nodes"] * bool(file.nodes), os.fspath(path))
    return frame


def _as_frame(cells: Cells, header: Header, request: Request, notes: Notes) -> pd.DataFrame:
    header = replace(header, n_columns=int(cells.column.max()) + 1)
    cells, asides = _asides.take_off(cells, header, request, notes)
    if request.format not in LISTS:
        _widths.check(cells, header, [0], request)
    if doubt := _header.question(cells, header, [], request):
        raise ReadingDoubt(doubt)
    if doubt := _asides.question(asides, cells, header, request):
        raise ReadingDoubt(doubt)
    columns = list(range(header.width(_cells.filled_columns(cells))))
    n_rows = len(_cells.lines(cells))
    _limits.check_memory(_BYTES_PER_CELL * n_rows * len(columns))
    known = _cells.select(_missing.without_codes(cells, header, request), columns)
    texts = np.full((n_rows, len(columns)), np.nan, dtype=object)
    texts[known.row, known.column] = known.text
    for column in texts.T:
        is_filled = pd.notna(column)
        if all(map(_WHOLE.fullmatch, column[is_filled])):
            column[is_filled] = [text.removesuffix(".0") for text in column[is_filled]]
    # The reader knows a saved index, and the corner of a matrix, by their empty name.
    names = ["" if k == 0 and header.names[:1] == [""] else header.key(k) for k in columns]
    return pd.DataFrame(texts, columns=names)
