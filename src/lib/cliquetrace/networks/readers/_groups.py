"""One group in each line."""

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _labels
from cliquetrace.networks.readers._reading import Notes
from cliquetrace.networks.readers._table import Table


def read(table: Table, columns: list[int], notes: Notes) -> Network:
    """The members are in `columns`, or in every cell if there are none."""
    groups, cells = table.flat(columns)
    people, labels = _labels.number(table, cells, notes)
    if len(table) > 1 and "NA" in labels and np.count_nonzero(people == labels.index("NA")) > 1:
        notes.doubts.append("'NA' was read as a person; leave a cell empty where there is nobody")
    return _build.from_memberships(people, groups, len(table), labels, notes)
