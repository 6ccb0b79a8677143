"""Person–group tables: a person in each row, with one or more of their groups."""

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _labels
from cliquetrace.networks.readers._reading import Notes, quoted
from cliquetrace.networks.readers._table import Table


def read(table: Table, columns: list[int], notes: Notes) -> Network:
    """Each column after the first has its own groups: household 1 is not workplace 1."""
    people, labels = _labels.number(table, table.column(columns[0]), notes)
    members, groups, n_groups = [], [], 0
    for column in columns[1:]:
        cells = table.column(column)
        numbers, names = _labels.number(table, cells[cells > 0], notes)
        members.append(people[cells > 0])
        groups.append(numbers + n_groups)
        n_groups += len(names)
        notes.doubts += [
            f"{quoted(name)} was read as a group; leave the cell empty for a person with none"
            for name in names
            if name.lower() in ("na", "none", "null")
        ]
    if not n_groups:
        notes.doubts.append("nobody has a group")
    person, group = np.concatenate(members), np.concatenate(groups)
    return _build.from_memberships(person, group, n_groups, labels, notes)
