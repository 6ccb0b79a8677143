"""`read_table`: a file's table as the reader sees it, to be mended in pandas."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cliquetrace.networks._formats import TABLES
from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import (
    _cells,
    _file,
    _header,
    _limits,
    _missing,
    _read,
    _totals,
    _widths,
)
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable
from cliquetrace.networks.readers._request import Request

_BYTES_PER_CELL = 24


def read_table(
    path: str | os.PathLike[str],
    *,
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
    header, encoding, missing, sheet, member : optional
        As for `read_network`. `missing` applies to every column, unless it is given by column.

    Returns
    -------
    pandas.DataFrame
        Its cells are text as typed, or NaN if they are empty or listed in `missing`. A column
        with no name of its own goes by its position.

    Raises
    ------
    ReadingDoubt
        If the first row may be a header, or the last a row of totals.
    ValueError
        If the file is no table, is faulty, or is over a limit.
    """
    request, notes = Request(None, None, header, encoding, None, missing, sheet, member), Notes()
    with _read.naming(os.fspath(path)):
        file = _file.opened(Path(path).expanduser(), request, notes)
        if file.format not in (None, *TABLES):
            raise Unreadable(f"it is {file.format} and no table, so give it to read_network")
        return _as_frame(*_header.take_off(*file.take_table(notes), request, notes), request)


def _as_frame(cells: Cells, header: Header, request: Request) -> pd.DataFrame:
    header = replace(header, n_columns=int(cells.column.max()) + 1)
    if header.names:
        _widths.check(cells, header, [0], request)
    cells, totals = _totals.take_off(cells, header, request, Notes())
    if doubt := _header.question(cells, header, [], request) or _totals.question(totals, request):
        raise ReadingDoubt(doubt)
    columns = list(range(header.width(_cells.filled_columns(cells))))
    n_rows = len(_cells.lines(cells))
    _limits.check_memory(_BYTES_PER_CELL * n_rows * len(columns))
    known = _cells.select(_missing.without_codes(cells, header, request), columns)
    texts = np.full((n_rows, len(columns)), np.nan, dtype=object)
    texts[known.row, known.column] = known.text
    return pd.DataFrame(texts, columns=list(map(header.key, columns)))
