"""The strength of each record: from a column of a table, or from a graph or a matrix."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cliquetrace.networks._column_names import roles
from cliquetrace.networks._notices import ReadingDoubt, counted
from cliquetrace.networks._weights import Floats
from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._request import RECORDS, Request
from cliquetrace.networks.readers._values import amount

_THOUSANDS = re.compile(r"[1-9]\d{0,2}[,.]\d{3}")


class Ties(NamedTuple):
    """A number for each record, of which 0 is no contact; and whether the network keeps them."""

    values: Floats | None = None
    kept: bool = False

    def of(self, records: Any) -> "Ties":
        """The ties of some of the records."""
        return self if self.values is None else self._replace(values=self.values[records])


def of_graph(
    values: Any, request: Request, notes: Notes, held: Collection[str] = ("weight",)
) -> Ties:
    """The ties of a document. `values` are those of `request.attribute`, with NaN for none."""
    values = np.asarray(values, dtype=float)
    known = request.attribute.lower() in {name.lower() for name in held}
    if request.weight == RECORDS:
        return Ties(np.where(known & (values == 0), 0.0, 1.0), True)
    if request.weight is False:
        return Ties()
    if request.weight is None:
        notes.dropped += ["entries that are zero"] * bool(np.any(values == 0))
        notes.dropped += ["weights"] * bool(np.any((values != 0) & (abs(values - 1) > 0)))
        return Ties(values)
    if not isinstance(request.weight, str | bool) or not known:
        choices = " or ".join(request.spell(weight=name) for name in [*sorted(held)[:8], RECORDS])
        raise Unreadable(f"it has no weights called {quoted(request.weight)}; give {choices}")
    if faulty := np.count_nonzero(~(values >= 0) | np.isinf(values)):
        raise Unreadable(
            f"{request.attribute!r} is missing, negative or not a number in {faulty:,} of "
            f"{counted(len(values), 'record')}"
        )
    return Ties(values, True)


def weight_column(header: Header, request: Request) -> int | None:
    """The column that `weight` names. Without that option, one that is called weight."""
    weight = request.weight
    if weight is False or isinstance(weight, Mapping):
        return None
    if weight is None or (weight == RECORDS and RECORDS not in header.names):
        called = roles(header.names).weights
        if not called or called[0] in map(header.position, request.columns or ()):
            return None
        return called[0]
    return header.position("weight" if weight is True else weight)


def of_table(
    cells: Cells, header: Header, column: int | None, has_tie: Any, request: Request, notes: Notes
) -> Ties:
    """The ties of a table's rows. Only the rows that hold a contact need have one."""
    counting = request.weight == RECORDS and RECORDS not in header.names
    if column is None:
        return Ties(np.ones(len(has_tie)), True) if counting else Ties()
    texts = _cells.column(cells, column).where(has_tie)
    values = amounts(texts, request)
    zeros = int(np.count_nonzero(values == 0))
    if counting or not request.wants_weights:
        notes.dropped += [f"{counted(zeros, 'row')} of weight 0"] if zeros else []
        return Ties(1.0 - (values == 0), counting)
    if zeros:
        notes.details.append(f"{counted(zeros, 'row')} of weight 0, which is no contact")
    values[~has_tie] = 0
    if (faulty := ~(values >= 0) | np.isinf(values)).any():
        line, text = next(texts[faulty].astype(object).fillna("").items())
        raise Unreadable(
            f"{_cells.place(cells, line)} has {quoted(text)} in {header.describe(column)}, where a "
            "weight of at least 0 belongs; replace such values by numbers"
        )
    notes.details.append(f"weights in {header.describe(column)}")
    return Ties(values, True)


def amounts(texts: pd.Series, request: Request) -> Floats:
    """The number in each of some cells, or NaN."""
    numbers, distinct = texts.factorize()
    if request.wants_weights and request.weight != RECORDS:
        marked = [text for text in distinct if "," in text]
        if not all(map(_THOUSANDS.fullmatch, marked)):
            marked = [text for text in distinct if "." in text]  # beside decimal commas
        if unclear := next(filter(_THOUSANDS.fullmatch, marked), None):
            raise ReadingDoubt(
                f"the weight {quoted(unclear)} may have a decimal comma or a thousands "
                "separator; save the weights with a point, and no separator"
            )
    values: Floats = np.array([*map(amount, distinct), math.nan])[numbers]  # an empty cell is -1
    return values


def with_attribute_column(
    cells: Cells, header: Header, request: Request, notes: Notes
) -> tuple[Cells, Header] | None:
    """An edge list of networkx, with the weight in place of each "{'weight': 4}"; or None."""
    first = _cells.row(cells, cells.index[0])
    if header.names or cells.column.max() != 2 or not (first[0] and first[-1].startswith("{")):
        return None
    attributes = _cells.counts(cells, [2])
    if not all(text.startswith("{") for text in attributes):
        return None
    has_label = _cells.filled_in_each_row(cells, [0, 1]) > 0
    cells = cells[np.repeat(has_label, _cells.widths(cells))]
    pattern = re.compile(rf"'{re.escape(request.attribute)}': (?:np\.\w+\()?([^,)}} ]*)")
    values = {text: found[1] if (found := pattern.search(text)) else "" for text in attributes}
    if request.wants_weights or any(values.values()):
        texts = [values.get(text, text) for text in cells.text.cat.categories]
        return _cells.respelled(cells, texts), replace(header, names=["", "", request.attribute])
    if set(attributes) - {"{}"}:
        notes.dropped.append("attributes of the contacts")
    return cells[cells.column < 2], header
