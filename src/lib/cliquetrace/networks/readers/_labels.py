"""Numbering the people or the groups of a table, and checking their labels."""

import re
from decimal import Decimal
from itertools import filterfalse

import numpy as np

from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import _cells, _lists
from cliquetrace.networks.readers._cells import Cells, Codes
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._frame import LIST
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._values import is_number, is_whole
from cliquetrace.networks.readers._workbook import UNCOMPUTED

# A whole number as pandas saves it beside an empty cell, and as R saves a round one.
_RESPELLED = re.compile(r"\d+\.0+|[1-9]([.,]\d+)?[eE]\+\d\d", re.ASCII)
_PLAIN = re.compile(r"[\w-]+")


def number(
    cells: Cells, header: Header, layout: Layout, notes: Notes, are_people: bool = True
) -> tuple[Codes, list[str]]:
    """An index from 0 for each of some filled cells, and the label of each index."""
    codes = cells.text.array.codes
    is_present = np.zeros(len(cells.text.cat.categories), dtype=bool)
    is_present[codes] = True
    labels = cells.text.cat.categories[is_present].tolist()
    index = np.cumsum(is_present, dtype=np.int32) - 1
    if unusual := list(filterfalse(_PLAIN.fullmatch, labels)):
        if plain := _plain_spellings(unusual, labels, notes):
            index[is_present], labels = _cells.merge_equal([plain.get(x, x) for x in labels])
        unusual = [label for label in unusual if label not in plain]
        _check(unusual, cells, header)
        if found := _lists.first_list(unusual, set(labels), are_people):
            label, mark = found
            column = _column_of(cells, label)
            key = header.key(column)
            raise ReadingDoubt(
                f"{_holding(cells, label)}, which may be several labels in one cell.\nIf so, "
                f"{_lists.how_to_split(label, mark, header, column, layout)}\nIf it is one label, "
                f"use frame[{key!r}] = frame[{key!r}].str.replace({mark!r}, '_')"
            )
    return index[codes], labels


def _plain_spellings(unusual: list[str], labels: list[str], notes: Notes) -> dict[str, str]:
    """The plain spelling of each number, if all are whole and some are spelled in two ways."""
    values = {x: Decimal(x.replace(",", ".")) for x in filter(_RESPELLED.fullmatch, unusual)}
    plain = {text: str(int(value)) for text, value in values.items() if value == int(value)}
    known = set(labels) if plain else set()
    twin = next((text for text in plain if plain[text] in known), None)
    if twin is None or any(is_number(x) and not is_whole(x) for x in known - set(plain)):
        return {}
    notes.details.append(f"numbers such as {quoted(twin)} and {quoted(plain[twin])} are one label")
    return plain


def _holding(cells: Cells, label: str) -> str:
    return f"{_cells.place(cells, (cells.text == label).idxmax())} has {quoted(label)}"


def _column_of(cells: Cells, label: str) -> int:
    return int(cells.column[cells.text == label].iloc[0])


def _check(unusual: list[str], cells: Cells, header: Header) -> None:
    if LIST in unusual:
        raise Unreadable(
            f"{header.describe(_column_of(cells, LIST))} holds lists; give each entry a row with "
            "frame.explode, or pass lists of members to Network.from_groups"
        )
    has_stray_bracket = any(x.endswith(")") and "(" not in x for x in unusual)
    for label in unusual:
        if "\n" in label:
            fault = ", which runs over several lines; is a quote open?"
        elif label == UNCOMPUTED:
            fault = "; open the workbook in a spreadsheet and save it"
        elif has_stray_bracket and label.startswith("(") and ")" not in label:
            fault = (
                ", which is part of a label that was cut at a separator; put each label in double "
                "quotes, or save the graph as GraphML"
            )
        else:
            continue
        raise Unreadable(_holding(cells, label) + fault)
