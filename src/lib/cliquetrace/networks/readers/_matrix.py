"""Tables that are matrices: people by people, or people by groups."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from cliquetrace.networks._column_names import roles
from cliquetrace.networks._network import Network
from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import _asides, _build, _cells, _header, _ties, _widths
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable, listed, quoted
from cliquetrace.networks.readers._request import Placeholder, Request
from cliquetrace.networks.readers._values import MISSING, TOTAL, amount

_COLUMNS = [Placeholder(word) for word in ("PERSON", "COLUMN", "...")]
_MARKS = [Placeholder("NO"), Placeholder("...")]
# What surveys write for "refused" and "do not know".
_NO_ANSWER = re.compile(r"(9*[789]|77+|88+|-\d+)(\.0+)?")


def take_off_header(
    cells: Cells, header: Header, request: Request, notes: Notes
) -> tuple[Cells, Header]:
    """The first row is a header if it cannot be a row of the matrix."""
    if any(isinstance(key, str) for key in request.columns or ()):
        return _header.take_off(cells, header, request, notes)
    line = _header.line_below_title(cells)
    row, widths = _cells.row(cells, line), _cells.widths(cells).loc[line:]
    n_rows, width = len(widths), widths.iloc[-1]
    entries = [row[k] for k in (request.columns or range(len(row)))[1:] if k < len(row)]
    is_header = request.header
    if is_header is None:
        is_header = any(map(_is_word, entries)) or widths[line] == width - 1
        is_header |= not row[0] and all(entries) and len(set(entries)) == len(entries)
        if request.format == "adjacency" and not request.columns:
            is_header |= n_rows == width + 1 or (n_rows == width and _is_word(row[0]))
        if not is_header and (_may_be_names(entries) or (row == ["0", "1"] and n_rows > 2)):
            raise ReadingDoubt(
                f"line {line} ({listed(row, 6)}) may name the columns; if so, give "
                f"{request.spell(header=True)}, and if not, give {request.spell(header=False)}"
            )
    if is_header:
        return _header.below_header(cells, header, line, notes)
    return _header.without_stray_lines(cells, notes), header


def read(cells: Cells, header: Header, request: Request, notes: Notes) -> Network:
    is_adjacency = request.format == "adjacency"
    cells, asides = _asides.take_off(cells, header, request, notes)
    if doubt := _asides.question(asides, cells, header, request):
        raise ReadingDoubt(doubt)
    if header.index_width > 1 and not request.columns:
        raise ReadingDoubt(
            "its index has several levels; keep only that of the people, with frame.droplevel"
        )
    width, filled = header.n_columns, _cells.filled_columns(cells)
    if len(header.names) == width - 1 == filled[-1] > 0:
        header = replace(header, names=["", *header.names])  # R leaves out the corner
    _widths.check(cells, header, [0], request)
    if header.names:
        width = header.width(filled)
    totals = list(filter(TOTAL.fullmatch, request.codes))
    columns = [header.position(key) for key in request.columns or ()] or list(range(width))
    columns[1:] = [k for k in columns[1:] if header.name(k) not in totals]
    if unused := sorted(set(filled) - set(columns)):
        said = notes.details if request.columns else notes.dropped
        said.append(f"{header.describe(*unused)}, outside the matrix")
    labels = _cells.column(cells, columns[0]).astype(object).fillna("").tolist()
    if request.columns or _has_row_names(header, labels, width, request):
        columns = columns[1:]
    elif is_adjacency and header.names:
        labels = header.names[:width]
    else:
        notes.details.append("people are named by their row, from '1'")
        labels = [str(row + 1) for row in range(len(labels))]
    n_rows = len(_cells.lines(cells))
    if is_adjacency and len(columns) != n_rows:
        raise Unreadable(
            f"an adjacency matrix is square, and this is {n_rows} by {len(columns)}; name its "
            f"columns with {request.spell(columns=_COLUMNS)}, or for people by groups give "
            + request.spell(format="incidence")
        )
    names = [header.name(k) for k in columns] if header.names else []
    _check_names(labels, names, request)
    if is_adjacency and names:
        columns = [columns[k] for k in _in_order_of_rows(labels, names)]
    row, column, values = _entries(cells, columns, request)
    ties = _ties.of_graph(values, request, notes)
    if is_adjacency:
        return _build.from_matrix(row, column, labels, request, notes, ties)
    notes.details.append("a row for each person and a column for each group")
    return _build.from_memberships(row, column, len(columns), labels, notes, ties)


def _is_word(cell: str) -> bool:
    return bool(cell) and math.isnan(amount(cell)) and cell.lower() not in MISSING


def _may_be_names(cells: list[str]) -> bool:
    """Entries soon repeat themselves, and numbered people or groups do not."""
    return all(cells) and len(set(cells)) == len(cells) and not set(map(amount, cells)) <= {0, 1}


def _has_row_names(header: Header, first: list[str], width: int, request: Request) -> bool:
    if header.index_width or header.names[:1] == [""] or any(map(_is_word, first)):
        return True
    if request.format == "adjacency":
        return width == len(first) + 1 and _may_be_names(first)
    if roles(header.names[:1]).people:
        return True
    if _may_be_names(first):
        raise ReadingDoubt(
            f"{header.describe(0)} may hold the people or be a group; name the people's column and "
            f"then the groups with {request.spell(columns=_COLUMNS)}, or make the people the "
            "named index of a DataFrame"
        )
    return False


def _check_names(labels: list[str], names: list[str], request: Request) -> None:
    for name, times in [*Counter(labels).items(), *Counter(names).items()]:
        if not name or times > 1:
            fault = f"is not alone in the name {quoted(name)}" if name else "has no name"
            raise Unreadable(
                f"a row or a column of the matrix {fault}; mend that, or name the people's column "
                f"and then those of the matrix with {request.spell(columns=_COLUMNS)}"
            )
    strangers = list(filter(TOTAL.fullmatch, [*labels, *names]))
    strangers += [names[k] for k in roles(names).traits]
    if strangers and not request.columns:
        raise ReadingDoubt(
            f"{listed(strangers[:1])} may be no part of the matrix; remove it, or name the "
            f"people's column and then those of the matrix with {request.spell(columns=_COLUMNS)}"
        )


def _in_order_of_rows(labels: list[str], names: list[str]) -> list[int]:
    """The place of each person's column. Names that match no row, such as V1, keep their order."""
    place_of = {name.casefold(): k for k, name in enumerate(names)}
    place_of |= {name: k for k, name in enumerate(names)}
    places = [place_of.get(x, place_of.get(x.casefold(), k)) for k, x in enumerate(labels)]
    if len(set(places)) < len(places):
        unmatched = listed(sorted(set(names) - set(labels)), 3)
        raise Unreadable(f"no row is called {unmatched}; give the rows and columns the same names")
    return places


def _entries(
    cells: Cells, columns: list[int], request: Request
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, the place of the column and the value of each entry that is not zero."""
    entries = _cells.select(cells, columns)
    entries = entries[~entries.text.isin(request.codes)]
    place = np.zeros(max(columns, default=0) + 1, dtype=np.int32)
    place[columns] = range(len(columns))
    row, column = entries.row.to_numpy(), place[entries.column]
    values = _ties.amounts(entries.text, request)
    is_diagonal = (row == column) & (request.format == "adjacency")
    values[np.isnan(values) & is_diagonal] = 0
    if len(faulty := entries.text[np.isnan(values)]):
        marks, mark = faulty.unique().tolist(), faulty.iloc[0]
        others = f", and there is also {listed(marks[1:], 5)}" if marks[1:] else ""
        raise Unreadable(
            f"{_cells.place(cells, faulty.index[0])} has {quoted(mark)} where a number belongs"
            f"{others}; replace each mark for yes in pandas, with frame = frame.replace(YES, '1'); "
            f"list each mark for no or unknown, with {request.spell(missing=_MARKS)}; if its "
            "column is no part of the matrix, name the others with "
            + request.spell(columns=_COLUMNS)
        )
    if request.weight is None and not request.has_no_codes:
        _check_answers(entries.text[~is_diagonal].unique().tolist(), request)
    return row[values != 0], column[values != 0], values[values != 0]


def _check_answers(entries: list[str], request: Request) -> None:
    """Stop if the distinct entries may be a survey's codes: 1 for yes, 2 for no, 9 for unknown."""
    likely = list(filter(_NO_ANSWER.fullmatch, entries))
    answers = {amount(text) for text in entries if text not in likely}
    if answers == {1, 2}:  # beside a 0, a 2 is a stronger tie
        likely += [text for text in entries if amount(text) == 2]
    if likely and 1 in answers and answers <= {0, 1, 2}:
        codes = request.spell(missing=sorted(request.codes + likely))
        raise ReadingDoubt(
            f"{listed(sorted(likely))} among its entries may mean no, or a missing value; if so, "
            f"give {codes}; if the entries are strengths, give {request.spell(weight=True)} to "
            f"keep them, or {request.spell(missing=[])} for plain contacts"
        )
