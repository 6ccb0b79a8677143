"""Numbering the people or the groups of a table, and checking their labels."""

import re
from decimal import Decimal
from itertools import filterfalse
from typing import Literal, TypeAlias

import numpy as np

from cliquetrace.networks._notices import ReadingDoubt
from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells, Codes
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._values import has_digit, is_number, is_whole
from cliquetrace.networks.readers._workbook import UNCOMPUTED

# A whole number as pandas saves it beside an empty cell, and as R saves a round one.
_RESPELLED = re.compile(r"\d+\.0+|[1-9]([.,]\d+)?[eE]\+\d\d", re.ASCII)
_PLAIN = re.compile(r"[\w/-]+")
_LIST_SEPARATOR = re.compile(r"[,;|]")

#: What cells hold. Members are people too, but a row of them must stay one row.
Role: TypeAlias = Literal["people", "members", "groups"]


def number(cells: Cells, header: Header, role: Role, notes: Notes) -> tuple[Codes, list[str]]:
    """An index from 0 for each of some filled cells, and the label of each index."""
    codes = cells.text.array.codes
    is_present = np.zeros(len(cells.text.cat.categories), dtype=bool)
    is_present[codes] = True
    labels = cells.text.cat.categories[is_present].tolist()
    index = np.cumsum(is_present, dtype=np.int32) - 1
    if unusual := list(filterfalse(_PLAIN.fullmatch, labels)):
        if plain := _plain_spellings(unusual, labels, notes):
            index[is_present], labels = _cells.merge_equal([plain.get(x, x) for x in labels])
        _check([label for label in unusual if label not in plain], set(labels), cells, header, role)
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


def _check(unusual: list[str], labels: set[str], cells: Cells, header: Header, role: Role) -> None:
    def holding(label: str) -> str:
        return f"{_cells.place(cells, (cells.text == label).idxmax())} has {quoted(label)}"

    has_stray_bracket = any(x.endswith(")") and "(" not in x for x in unusual)
    for label in unusual:
        if "\n" in label:
            raise Unreadable(f"{holding(label)}, which runs over several lines; is a quote open?")
        if label == UNCOMPUTED:
            raise Unreadable(f"{holding(label)}; open the workbook in a spreadsheet and save it")
        if has_stray_bracket and label.startswith("(") and ")" not in label:
            raise Unreadable(
                f"{holding(label)}, which is part of a label that was cut at a separator; put "
                "each label in double quotes, or save the graph as GraphML"
            )
        if mark := _list_separator(label, labels, are_people=role != "groups"):
            key = header.key(int(cells.column[cells.text == label].iloc[0]))
            column = f"frame[{key!r}]"
            if role == "members":
                advice = how_to_spread(header, _cells.filled_columns(cells), mark)
            else:
                advice = (
                    f"give each a row in pandas, with {column} = {column}.str.split({mark!r}); "
                    f"frame = frame.explode({key!r})"
                )
            raise ReadingDoubt(
                f"{holding(label)}, which may be several labels in one cell.\nIf so, {advice}\nIf "
                f"it is one label, use {column} = {column}.str.replace({mark!r}, '_')"
            )


def how_to_spread(header: Header, columns: list[int], mark: str) -> str:
    """A line of pandas that gives each member of a group a cell of their own."""
    return (
        "give each a column in pandas, and then read all columns: frame = "
        f"frame[{list(map(header.key, columns))}].fillna('').astype(str).apply({mark!r}.join, "
        f"axis=1).str.split({mark!r}, expand=True)"
    )


def _list_separator(label: str, labels: set[str], are_people: bool) -> str | None:
    """The mark between the entries, if a cell seems to be a list. "Lee, Ann" is one name."""
    mark = _LIST_SEPARATOR.search(label)
    if mark is None:
        parts = label.split()
        is_known = [x in labels and has_digit(x) for x in parts]
        if is_known == [True, False, True]:  # "2 or 3"
            return f" {parts[1]} "
        return " " if parts[1:] and all(is_known) else None
    parts = [part.strip(" []'") for part in label.split(mark[0])]
    is_list = not labels.isdisjoint(parts) or all(map(is_whole, parts))
    is_list |= are_people and (len(parts) > 2 or all(map(has_digit, parts)))
    return mark[0] if is_list and not label.startswith("(") else None
