"""Edge lists and timed contacts: two people in each row."""

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _labels
from cliquetrace.networks.readers._reading import Notes
from cliquetrace.networks.readers._table import Table


def read(table: Table, columns: list[int], notes: Notes) -> Network:
    cells = np.concatenate([table.column(column) for column in columns])
    people, labels = _labels.number(table, cells, notes)
    return _build.from_pairs(people[: len(table)], people[len(table) :], labels, notes)
