"""Matrix Market adjacency matrices, read by SciPy."""

import io
import re

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable

# Some collections write the banner with a single per cent sign.
BANNER = re.compile(rb"\s*%%?MatrixMarket", re.IGNORECASE)
_CONTENT = re.compile(rb"^[ \t]*[^%\s]", re.MULTILINE)


def read(data: bytes, notes: Notes) -> Network:
    from scipy import io as scipy_io
    from scipy import sparse

    banner = BANNER.match(data)
    if not banner:
        raise Unreadable("line 1 does not start with %%MatrixMarket")
    data = b"%%MatrixMarket" + data[banner.end() :].rstrip() + b"\n"
    try:
        rows, columns, entries, layout, _, symmetry = scipy_io.mminfo(io.BytesIO(data))
        if rows != columns:
            raise Unreadable(f"a matrix of contacts is square, and this is {rows} by {columns}")
        _limits.check_declared_people(rows, len(data))
        if entries > len(data):  # SciPy would set memory aside for them all
            raise Unreadable(f"it is cut short: it declares {entries:,} entries")
        if layout == "array" and symmetry != "general":
            _check_triangle(data, rows - (symmetry == "skew-symmetric"))
        matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data)))
    except (ValueError, OverflowError) as error:
        raise Unreadable(str(error).replace("Line", "line")) from None

    keep = matrix.data != 0
    if not keep.all():
        notes.dropped.append("entries that are zero")
    if np.any(matrix.data[keep] != 1):
        notes.dropped.append("weights")
    if symmetry != "general":
        keep &= matrix.row >= matrix.col  # SciPy has mirrored every entry
    first, second = matrix.row[keep].astype(np.int64), matrix.col[keep].astype(np.int64)
    if symmetry == "general" and not np.isin(first * rows + second, second * rows + first).all():
        notes.dropped.append("directions")
    notes.details.append("people are named by their row, from '1'")
    return _build.from_pairs(first, second, [str(row + 1) for row in range(rows)], notes)


def _check_triangle(data: bytes, side: int) -> None:
    """SciPy fills the rest of a dense symmetric matrix with zeros if the file ends early."""
    found, expected = len(_CONTENT.findall(data)) - 1, side * (side + 1) // 2
    if found < expected:
        line = data.count(b"\n")
        raise Unreadable(f"line {line}: it is cut short after {found:,} of {expected:,} entries")
