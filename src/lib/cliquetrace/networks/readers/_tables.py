"""The steps from a table to a network, whether it came from a file, a sheet or a DataFrame."""

from collections.abc import Mapping
from dataclasses import replace

from cliquetrace.networks._column_names import roles
from cliquetrace.networks._formats import LISTS, MATRICES, PAIRS
from cliquetrace.networks._network import Network
from cliquetrace.networks._notices import ReadingDoubt, counted
from cliquetrace.networks.readers import (
    _asides,
    _cells,
    _header,
    _layout,
    _matrix,
    _missing,
    _objections,
    _question,
    _records,
    _ties,
    _widths,
)
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._reading import Notes, Unclear, Unreadable
from cliquetrace.networks.readers._request import Request


def read(
    cells: Cells, header: Header, declared: str | None, request: Request, notes: Notes
) -> tuple[Network, str]:
    """The network and its format. `declared` is the format that the file's name or start gives."""
    if request.format in MATRICES:
        if not header.is_of_frame:
            cells, header = _matrix.take_off_header(cells, header, request, notes)
    elif attributed := _ties.with_attribute_column(cells, header, request, notes):
        (cells, header), declared = attributed, "edges"
    elif not header.is_of_frame:
        cells, header = _header.take_off(cells, header, request, notes)
    header = replace(header, n_columns=int(cells.column.max()) + 1)
    try:
        if request.format in MATRICES:
            _layout.check_names(header, request.columns or [])
            return _matrix.read(cells, header, request, notes), request.format
        cells, asides = _asides.take_off(cells, header, request, notes)
        layout = _columns_to_read(cells, header, declared, request)
    except Unclear as cause:
        raise ReadingDoubt(f"{cause}.\n{_question.text(cells, header, request)}") from None

    format, columns, _ = layout
    if format not in LISTS:
        _widths.check(cells, header, columns, request)
    about_header = _header.question(cells, header, columns, request)
    if format == "neighbours" and not request.columns:  # "1: 2 3"
        texts = [text.removesuffix(":") for text in cells.text.cat.categories]
        cells = _cells.respelled(cells, texts)
    about_asides = _asides.question(asides, cells, header, request)
    # Any `missing` answers the doubt about codes, so its advice must list the asides too.
    texts = list(dict.fromkeys(aside.text for aside in asides))
    about_codes = _missing.question(cells, header, layout, texts, request)
    if doubts := list(filter(None, [about_header, about_asides, about_codes])):
        raise ReadingDoubt(".\nAlso, ".join(doubts))
    if format == "memberships" and (is_empty := _cells.column(cells, columns[0]).isna()).any():
        place = _cells.place(cells, is_empty.idxmax())
        mend = f"frame = frame[frame[{header.key(columns[0])!r}].str.strip() > '']"
        raise Unreadable(
            f"{place} has no person in {header.describe(columns[0])}; fill it in, or leave out "
            f"such rows in pandas, with {mend}"
        )

    _note_columns(cells, header, layout, request, notes)
    cells = _missing.without_codes(cells, header, request, layout)
    return _records.network(cells, header, layout, request, notes), format


def _columns_to_read(
    cells: Cells, header: Header, declared: str | None, request: Request
) -> Layout:
    """The layout, unless it is unclear or the cells object."""
    _layout.check_names(header, [*(request.columns or ()), *request.weight_keys])
    weight, filled = _ties.weight_column(header, request), _cells.filled_columns(cells)
    if not request.columns:
        if header.names and filled[-1] >= len(header.names):
            _widths.check(cells, header, [0], request)
        if (request.format or declared) in (*PAIRS, "groups") and not header.names:
            _objections.check_index(cells, header, [k for k in filled if k != weight])
    layout = _layout.choose(header, filled, declared, weight, request)
    if layout.format not in PAIRS and not request.wants_weights:
        weight = None  # there, a column called weight may be anything
    if weight is not None and weight in layout.columns:
        raise Unreadable(f"{header.describe(weight)} cannot hold both people and weights")
    if isinstance(request.weight, Mapping) and layout.format != "memberships":
        raise Unreadable(f"a weight for each column is for memberships, not for {layout.format}")
    if not request.is_explicit:
        _objections.check(cells, header, layout, bool(declared or header.names), request)
    return layout._replace(weight=weight)


def _note_columns(
    cells: Cells, header: Header, layout: Layout, request: Request, notes: Notes
) -> None:
    format, columns, weight = layout
    filled = _layout.without_index(header, _cells.filled_columns(cells))
    unused = sorted(set(filled) - {*columns, weight if request.wants_weights else None})
    if format == "memberships":
        people, groups = header.describe(columns[0]), header.describe(*columns[1:])
        notes.details.append(f"people in {people}, groups in {groups}")
    elif format in PAIRS or header.names or unused:
        notes.details.append(f"people in {header.describe(*columns)}")
    if format == "timed":
        times = roles(header.names).times or unused[:1]
        unused = [column for column in unused if column not in times]
        notes.details.append("contacts at all times merged into one network")
    if unused and request.columns and weight not in unused:
        # A caller who chose the columns needs no warning of the others.
        notes.details.append(f"{header.describe(*unused)} not chosen")
    elif unused:
        notes.dropped.append(f"{header.describe(*unused)} (weights or other data)")


def with_nodes(network: Network, nodes: Cells, request: Request, notes: Notes) -> Network:
    """Add the people whom only the table of nodes lists."""
    known = set(network.labels)
    for column in _cells.filled_columns(nodes)[:20]:
        ids = _cells.column(nodes, column)
        if known <= set(ids):
            if ids.iloc[0] not in known and roles(_cells.row(nodes, ids.index[0])).people:
                ids = ids.iloc[1:]  # a header
            more = [label for label in dict.fromkeys(ids.dropna()) if label not in known]
            notes.details.append(f"{counted(len(more), 'more label')} from the table of nodes")
            return network._with_loners(more)
    if not request.is_explicit:
        raise ReadingDoubt(
            "its table of nodes lacks some of the people in its edges; to read the edges alone, "
            f"name their file with {request.spell(member=...)}"
        )
    notes.dropped.append("the table of nodes, which lacks some of the people in the edges")
    return network
