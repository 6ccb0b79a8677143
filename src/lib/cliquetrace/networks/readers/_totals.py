"""A row of totals at the end of a table."""

from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, quoted
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._values import TOTAL

_LAST_ROWS = 5


def take_off(cells: Cells, header: Header, request: Request, notes: Notes) -> Cells:
    """Stop at a row of totals, or leave it out if `missing` lists its word."""
    for line in reversed(_cells.lines(cells)[1:][-_LAST_ROWS:]):
        row = _cells.row(cells, line)
        column = _leading_word(row)
        if column is None or not TOTAL.fullmatch(word := row[column]):
            continue
        if (cells.text == word).sum() > 1:
            continue
        if word in request.codes:
            notes.dropped.append(f"the totals on {_cells.place(cells, line)}")
            cells = cells[cells.index != line]
        elif column not in (header.position(k) for k in request.missing or () if k is not None):
            raise ReadingDoubt(
                f"{_cells.place(cells, line)} has {quoted(word)}, so it may be a row of totals; to "
                f"leave the row out, give {request.spell(missing=[*request.codes, word])}; if "
                f"{quoted(word)} is a label like any other, say that its column has no missing "
                f"values, with {request.spell(missing={header.key(column): []})}"
            )
    return cells


def _leading_word(row: list[str]) -> int | None:
    """The column of the only word in a row of numbers. It comes first, or after a saved index."""
    filled = [column for column, text in enumerate(row) if text]
    words = [column for column in filled if row[column][0].isalpha()]
    return words[0] if len(words) == 1 and words[0] in filled[:2] else None
