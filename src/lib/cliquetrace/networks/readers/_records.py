"""The network in a table's chosen columns: of pairs, of memberships, or of whole groups."""

from collections.abc import Hashable, Mapping

import numpy as np

from cliquetrace.networks._formats import PAIRS
from cliquetrace.networks._network import Network
from cliquetrace.networks._notices import ReadingDoubt, counted
from cliquetrace.networks._weights import weights_of_kinds
from cliquetrace.networks.readers import _build, _cells, _labels, _lists, _ties
from cliquetrace.networks.readers._cells import Cells, Codes
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._reading import Notes, Unreadable
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._ties import Ties


def network(
    cells: Cells, header: Header, layout: Layout, request: Request, notes: Notes
) -> Network:
    n_labels = _cells.filled_in_each_row(cells, layout.columns)
    # A person with no contact and no group needs no weight.
    has_tie = n_labels >= (1 if layout.format == "groups" else 2)
    ties = _ties.of_table(cells, header, layout.weight, has_tie, request, notes)
    if layout.format == "groups":
        return _groups(cells, header, layout, ties, notes)
    if layout.format == "memberships":
        return _memberships(cells, header, layout, ties, request, notes)
    rows, people, contacts, labels = _pairs(cells, header, layout, notes)
    if layout.format in PAIRS and (alone := len(has_tie) - len(rows)):
        notes.details.append(f"{counted(alone, 'row')} with no partner")
    return _build.from_pairs(people, contacts, labels, request, notes, ties.of(rows))


def _groups(cells: Cells, header: Header, layout: Layout, ties: Ties, notes: Notes) -> Network:
    members = _cells.select(cells, layout.columns)
    people, labels = _labels.number(members, header, layout, notes)
    if len(layout.columns) == 1:
        example, mark = _lists.likeliest_list(labels)
        raise ReadingDoubt(
            f"its groups have one member each, in {header.describe(*layout.columns)}. For people "
            "with no contacts, use Network.from_groups.\nIf a cell lists several, "
            + _lists.how_to_split(example, mark, header, layout.columns[0], layout)
        )
    rows, n_rows = members.row.to_numpy(), len(_cells.lines(cells))
    return _build.from_memberships(people, rows, n_rows, labels, notes, ties.of(rows))


def _pairs(
    cells: Cells, header: Header, layout: Layout, notes: Notes
) -> tuple[Codes, Codes, Codes, list[str]]:
    """The row and the two people of each contact, and the labels.

    A row has a person and then their contacts. In an edge list, that is one contact.
    """
    chosen = _cells.select(cells, layout.columns)
    people, labels = _labels.number(chosen, header, layout, notes)
    rows, is_person = chosen.row.to_numpy(), chosen.column.to_numpy() == layout.columns[0]
    person_of_row = np.full(len(_cells.lines(cells)), -1, dtype=np.int32)
    person_of_row[rows[is_person]] = people[is_person]
    is_contact = ~is_person & (person_of_row[rows] >= 0)
    return rows[is_contact], person_of_row[rows[is_contact]], people[is_contact], labels


def _memberships(
    cells: Cells, header: Header, layout: Layout, ties: Ties, request: Request, notes: Notes
) -> Network:
    """Each column after the first is a kind of group: household 1 is not workplace 1."""
    chosen = _cells.select(cells, layout.columns[:1])
    person_of_row = np.full(len(_cells.lines(cells)), -1, dtype=np.int32)
    person_of_row[chosen.row], labels = _labels.number(chosen, header, layout, notes)
    if lost := len(person_of_row) - len(chosen):
        notes.dropped.append(f"{counted(lost, 'row')} with a missing value as the person")
    rows, groups = [], []
    kinds: dict[Hashable, int] = {}
    for column in layout.columns[1:]:
        chosen = _cells.select(cells, [column])
        chosen = chosen[person_of_row[chosen.row] >= 0]
        numbers, names = _labels.number(chosen, header, layout, notes, are_people=False)
        rows.append(chosen.row.to_numpy())
        groups.append(numbers + sum(kinds.values()))
        kinds[header.key(column)] = len(names)
    row, group = np.concatenate(rows), np.concatenate(groups)
    if isinstance(request.weight, Mapping):
        given = {header.key(header.position(key)): w for key, w in request.weight.items()}
        try:
            weights = weights_of_kinds(given, list(kinds))
        except ValueError as error:
            raise Unreadable(str(error)) from None
        ties = Ties(np.repeat(weights, list(map(len, rows))), True)
    else:
        ties = ties.of(row)
    n_groups = sum(kinds.values())
    return _build.from_memberships(person_of_row[row], group, n_groups, labels, notes, ties, kinds)
