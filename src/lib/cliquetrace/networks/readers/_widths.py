"""The check of each row's width. A row of another width has lost a cell, or has a cut label."""

from cliquetrace.networks._formats import MATRICES
from cliquetrace.networks._notices import counted
from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Unreadable, listed
from cliquetrace.networks.readers._request import Request


def check(cells: Cells, header: Header, columns: list[int], request: Request) -> None:
    widths, filled = _cells.widths(cells), _cells.filled_widths(cells)
    if header.names:
        least = max(k for k, name in enumerate(header.names) if name or not k) + 1
        most = len(header.names)
    else:
        least = most = int(filled[widths == widths.mode()[0]].max())
    least, most = (max(bound, max(columns) + 1) for bound in (least, most))
    is_long = filled > most
    if request.columns and request.format not in MATRICES and is_long.any():
        # A remark at the end does no harm. Half a label would be unknown to the other rows.
        known = list(_cells.counts(cells[~is_long.reindex(cells.index)], columns))
        is_long &= sum(~_cells.column(cells, column).isin(known) for column in columns) > 0
    if not (is_odd := is_long | (widths < least)).any():
        return
    line = is_odd.idxmax()
    advice = "mend it, or start it with # if it is no data"
    if is_long[line]:
        advice += "; a label that holds the separator needs double quotes"
    if header.names and is_long.all():
        advice = "if the line above it is a title, start that with #; otherwise " + advice
    if request.format is None or not (header.names or request.format in MATRICES):
        advice += (
            f"; if each line is a group, give {request.spell(format='groups')}, and if it is a "
            f"person and then their contacts, give {request.spell(format='neighbours')}"
        )
    raise Unreadable(
        f"{_cells.place(cells, line)} is {'too long' if is_long[line] else 'cut short'}: it has "
        f"{counted(widths[line], 'cell')} ({listed(_cells.row(cells, line), 4)}) where the table "
        f"has {most}; {advice}"
    )
