"""Taking the title and the header off a table."""

import re
from dataclasses import replace
from itertools import islice

from cliquetrace.networks._column_names import roles
from cliquetrace.networks._formats import LISTS
from cliquetrace.networks._notices import ReadingDoubt, counted
from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._delimited import split
from cliquetrace.networks.readers._reading import Notes, Unreadable, listed
from cliquetrace.networks.readers._request import Key, Request
from cliquetrace.networks.readers._values import TOTAL, has_digit, is_number

_TITLE_ROWS = 30


def take_off(cells: Cells, header: Header, request: Request, notes: Notes) -> tuple[Cells, Header]:
    """A row is the header if the options name its cells or say so, or if its names are known."""
    if request.header is not False:
        top = _cells.head(cells, _cells.SAMPLE_ROWS)
        line = _named_line(top, request)
        if line is None and not _names_in(request.columns):
            line = _known_line(top, request)
        if line is not None:
            return below_header(cells, header, line, notes)
    stray = Notes()  # those lines are only a title if a header turns out to follow them
    body = cells if request.format in LISTS else without_stray_lines(cells, stray)
    names = [] if request.header is False else _commented_names(body, header, request)
    if names or not request.header or _names_in(request.columns):
        notes.details.append("header in a comment" if names else "no header")
        notes.dropped += stray.dropped
        return body, replace(header, names=names)
    first, line = cells.index[0], line_below_title(cells)
    if line != first and not may_be_header(cells, header, line):
        raise Unreadable(
            f"line {first} is a title, and line {line} below it looks like data; start the title "
            f"with #, and if line {line} is data, give {request.spell(header=False)}"
        )
    return below_header(cells, header, line, notes)


def below_header(cells: Cells, header: Header, line: int, notes: Notes) -> tuple[Cells, Header]:
    """The rows of data, and the names on this line."""
    names, body = _cells.row(cells, line), _rows_below(cells, line)
    if body.empty:
        raise Unreadable(f"line {line} is a header, and the file is empty below it")
    *above, width = _cells.widths(cells.loc[:line])
    title = f", below {counted(len(above), 'row')} of title" if above else ""
    notes.details.append(f"header on line {line}{title}")
    names += [""] * (width - len(names))
    # R leaves the row numbers out of its header, and so does pandas between spaces.
    if (_cells.widths(body) == width + 1).all() and counts_rows(body, 0):
        names = ["", *names]
    return body, replace(header, names=names)


def counts_rows(cells: Cells, column: int) -> bool:
    """Whether a column runs 0, 1, 2, ... or 1, 2, 3, ..., as a saved index does."""
    top = _cells.column(_cells.head(cells, 1000), column).tolist()
    counting = [str(k) for k in range(len(top) + 1)]
    return top in (counting[:-1], counting[1:])


def line_below_title(cells: Cells) -> int:
    """A title is too narrow to be the header: it has single cells, or is a block above a gap."""
    top = _cells.head(cells, _TITLE_ROWS)
    widths, filled, start = _cells.widths(top), _cells.filled_widths(top), _below_first_gap(top)
    above = widths.loc[: start - 1]
    is_unlike = (filled[above.index] < filled[start]).all() or (above != widths[start]).all()
    # A short table may stand above a footer.
    is_short = 2 * len(above) < len(_cells.lines(cells))
    if is_unlike and (is_short or not any(_is_like_data(top, line) for line in above.index)):
        filled = filled.loc[start:]
    return int((filled > 1).idxmax())


def without_stray_lines(cells: Cells, notes: Notes) -> Cells:
    """Take off a few lines that a gap or a comment sets apart from rows of another width."""
    start, widths = _below_first_gap(cells), _cells.widths(cells)
    above, below = widths.loc[: start - 1], widths.loc[start:]
    if not 0 < len(above) < len(below) or below.isin(above).any():
        return cells
    if any(_is_like_data(cells, line, [0]) for line in above.index):
        return cells
    text = listed(_cells.row(cells, cells.index[0]), 6)
    notes.dropped.append(f"the text above line {start} ({text})")
    return cells.loc[start:]


def may_be_header(
    cells: Cells, header: Header, line: int, columns: list[int] | None = None
) -> bool:
    """Whether a row has known names, pandas's 0, 1, ..., or labels that never recur."""
    row = _cells.row(cells, line)
    numbers = row if row[0] else row[1:]
    if header.separator != " " and numbers == [str(k) for k in range(max(len(numbers), 2))]:
        return True
    columns = columns or list(range(len(row)))
    has_known_names = bool(roles([row[k] for k in columns if k < len(row)]))
    return has_known_names or not _is_like_data(cells, line, columns)


def question(cells: Cells, header: Header, columns: list[int], request: Request) -> str | None:
    """A doubt, if the first row may be a header that was not recognised, or the reverse."""
    if request.header is not None or _names_in(request.columns):
        return None
    yes, no = request.spell(header=True), request.spell(header=False)
    line = cells.index[0]
    row = _cells.row(cells, line)
    if header.names:
        if not header.is_of_frame or header.index_width:
            return None
        if not set(map(header.name, columns)).isdisjoint(_cells.counts(cells, columns)):
            return (
                f"its column names ({listed(header.names)}) may be a row of data; if so, load it "
                f"with ct.read_table(FILE, header=False), and if not, give {yes}"
            )
    elif header.is_of_frame:
        if roles(row):
            return f"its first row may be a header; load it as one, or give {no} if it is data"
    elif may_be_header(cells, header, line, columns):
        return (
            f"line {line} ({listed(row, 6)}) may be a header; if so, give {yes}; if it is data, "
            f"give {no}; if it is a title, start it with #"
        )
    return None


def _names_in(keys: list[Key] | None) -> set[str]:
    return {key.strip().casefold() for key in keys or () if isinstance(key, str)}


def _wanted_names(request: Request) -> set[str]:
    return _names_in(request.columns) or _names_in(request.weight_keys)


def _first_rows(cells: Cells) -> dict[int, list[str]]:
    return {line: _cells.row(cells, line) for line in _cells.lines(cells)[:_TITLE_ROWS]}


def _named_line(cells: Cells, request: Request) -> int | None:
    """The line that has the names which the options give."""
    wanted = _wanted_names(request)
    rows = _first_rows(cells) if wanted else {}
    for line, row in rows.items():
        if wanted <= {cell.casefold() for cell in row} and _fits(cells, line, row):
            for above in (other for other in rows if other < line):
                if len(rows[above]) == len(row) and _is_like_data(cells, above, [0]):
                    raise Unreadable(_data_above(above, line))
            return line
    return None


def _known_line(cells: Cells, request: Request) -> int | None:
    """The line that has the usual names of people or groups."""
    rows = _first_rows(cells)
    for line, row in rows.items():
        named = roles(row)
        if not named or any(map(is_number, row)) or not _fits(cells, line, row):
            continue
        keys = [*named.pairs[0]] if named.pairs else named.members or named.people + named.groups
        if _is_like_data(cells, line, keys):
            continue
        data = [above for above in rows if above < line and _is_like_data(cells, above, [0])]
        if data and request.header:
            return None
        if len(rows.get(line - 1, ())) == len(row):  # a title is narrower, or set apart
            data.append(line - 1)
        if not data:
            return line
        raise ReadingDoubt(
            f"{_data_above(data[0], line)}; if line {line} is data, name the columns, or give "
            f"{request.spell(header=False)} if there is no header"
        )
    return None


def _commented_names(cells: Cells, header: Header, request: Request) -> list[str]:
    """A header such as "# FromNodeId ToNodeId", in the last comment above the data."""
    first = cells.index[0]
    above = [text for line, text in header.comments.items() if line < first]
    names = split(above[-1].lstrip("#% \t"), header.separator) if above else []
    if (wanted := _wanted_names(request)) and wanted <= {name.casefold() for name in names}:
        return names
    if len(names) != _cells.widths(cells.loc[:first])[first] or _names_in(request.columns):
        return []
    is_header = roles(names) or (request.header and not may_be_header(cells, header, first))
    return names if is_header else []


def _data_above(line: int, header: int) -> str:
    return (
        f"line {line} looks like data, but is above the header on line {header}; move it below, "
        "or start it with #"
    )


def _fits(cells: Cells, line: int, row: list[str]) -> bool:
    """Whether the rows below are wide enough. A title may use a header's words."""
    below = cells.column.loc[line + 1 :]
    return bool(below.empty or len(row) <= below.max() + 1)


def _below_first_gap(cells: Cells) -> int:
    """The line below an empty one or a comment near the top, or else the first line."""
    lines = _cells.lines(cells)[:_TITLE_ROWS].tolist()
    return int(next((line for line in lines[1:] if line - 1 not in lines), lines[0]))


def _is_like_data(cells: Cells, line: int, columns: list[int] | None = None) -> bool:
    """Whether one of a row's cells is a number, recurs below, or is numbered like those below."""
    row = _cells.row(cells, line)
    columns = columns or list(range(len(row)))
    # A header's "Total" recurs as the name of the last row.
    texts = {row[k] for k in columns if k < len(row) and not TOTAL.fullmatch(row[k])} - {""}
    if any(map(is_number, texts)):
        return True
    if columns == list(range(len(row))):  # a member of a group may recur in any column
        columns = _cells.filled_columns(cells)
    labels = _cells.counts(_rows_below(cells, line), columns)
    patterns = {re.sub(r"\d+", "0", label) for label in islice(labels, _cells.SAMPLE_ROWS)}
    numbered = {re.sub(r"\d+", "0", text) for text in texts if has_digit(text)}
    return not (texts.isdisjoint(labels) and numbered.isdisjoint(patterns))


def _rows_below(cells: Cells, line: int) -> Cells:
    """The rows below a header, less the copies of it that joining files leaves behind."""
    names, below = _cells.row(cells, line), cells.loc[line + 1 :]
    spellings = [[x, x.lower(), x.upper(), x.title()] if len(x) > 1 else [x] for x in names]
    # Below pandas's "0,1", persons 0 and 1 may meet.
    if any(map(is_number, names)) or not below.text.isin(spellings[-1]).any():
        return below
    is_copy = _cells.filled_widths(below) == len(names)
    for column, name in enumerate(names[:10]):
        texts = _cells.column(below, column)
        is_copy &= texts.isin(spellings[column]) if name else texts.isna()
    return below[~below.index.isin(is_copy.index[is_copy])]
