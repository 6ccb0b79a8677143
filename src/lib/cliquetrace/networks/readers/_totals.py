"""Rows of totals at the end of a table."""

from typing import NamedTuple

from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, listed
from cliquetrace.networks.readers._request import Key, Request
from cliquetrace.networks.readers._values import TOTAL

_LAST_ROWS = 5


class Suspect(NamedTuple):
    """A row that may hold totals, and of which the options say nothing."""

    place: str
    word: str
    column: Key


def take_off(
    cells: Cells, header: Header, request: Request, notes: Notes
) -> tuple[Cells, list[Suspect]]:
    """The other rows, and those rows of totals whose word `missing` does not list."""
    suspects = []
    for line in _cells.lines(cells)[1:][-_LAST_ROWS:]:
        row, place = _cells.row(cells, line), _cells.place(cells, line)
        column = _leading_word(row)
        if column is None or not TOTAL.fullmatch(word := row[column]):
            continue
        if (cells.text == word).sum() > 1:
            continue
        if word in request.codes:
            notes.dropped.append(f"the totals on {place}")
        elif column in (header.position(key) for key in request.missing or () if key is not None):
            continue
        else:
            suspects.append(Suspect(place, word, header.key(column)))
        cells = cells[cells.index != line]
    return cells, suspects


def question(suspects: list[Suspect], request: Request) -> str | None:
    if not suspects:
        return None
    places, words, columns = map(list, zip(*suspects, strict=True))
    return (
        f"{listed(words)} on {' and '.join(places)} may mark a row of totals; to skip it, give "
        f"{request.spell(missing=[*request.codes, *words])}; if it is a label like any other, say "
        "that its column has no missing values, with "
        + request.spell(missing={column: [] for column in columns})
    )


def _leading_word(row: list[str]) -> int | None:
    """The column of the only word in a row of numbers. It comes first, or after a saved index."""
    filled = [column for column, text in enumerate(row) if text]
    words = [column for column in filled if row[column][0].isalpha()]
    return words[0] if len(words) == 1 and words[0] in filled[:2] else None
