"""What in the cells may stop a read that the caller left to the file. Options overrule these."""

import re
import unicodedata
from collections.abc import Iterable

from cliquetrace.networks._formats import PAIRS
from cliquetrace.networks.readers import _cells, _header
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._reading import Unclear, listed, quoted
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._values import MISSING, amount, is_number, is_whole

_ROUNDED = re.compile(r"\d[.,]\d+[eE]\+[1-9]\d")


def check(
    cells: Cells, header: Header, layout: Layout, is_declared: bool, request: Request
) -> None:
    """Two columns with no header and no other declaration face the most objections."""
    format, columns, _ = layout
    labels = _cells.counts(cells, columns)
    if not is_declared:
        codes, first = request.codes, cells.index[0]
        if all(is_number(x) or x in codes or x.lower() in MISSING for x in labels):
            raise Unclear(
                "its labels are all numbers, which may be two people or a person and a group"
            )
        is_open = not header.is_of_frame and request.header is None
        if is_open and _header.may_be_header(cells, header, first):
            raise Unclear(f"line {first} may be a header, and its names are not known")
    if format == "memberships":
        _check_ids(cells, columns)
    elif format in PAIRS:
        _check_pairs(cells, header, columns, is_declared, request)
    _check_spelling(labels)


def check_index(cells: Cells, header: Header, columns: list[int]) -> None:
    """With no header, a saved index would be taken for the times or for people."""
    if len(columns) > 2 and len(_cells.lines(cells)) > 4 and _header.counts_rows(cells, columns[0]):
        raise Unclear(f"{header.describe(columns[0])} may only number the rows")


def _check_pairs(
    cells: Cells, header: Header, columns: list[int], is_declared: bool, request: Request
) -> None:
    one, other = (_cells.counts(cells, [column]) for column in columns)
    most = [max(counts.values(), default=0) for counts in (one, other)]
    if (max(most) > 1 or not is_declared) and one.keys().isdisjoint(other):
        raise Unclear(f"{header.describe(*columns)} share no label, so one of them may hold groups")
    for times, groups in zip(most, (other, one), strict=True):
        if times == 1 and len(groups) > 1 and 1 not in groups.values():
            raise Unclear(
                "one column has each label once and the other repeats all, as groups would"
            )
    is_empty = _cells.column(cells, columns[0]).isna()
    if most[0] == 1 and not is_empty.iloc[0] and is_empty.sum() > 1:
        raise Unclear(f"the empty cells of {header.describe(columns[0])} may mean the person above")
    third = max(columns) + 1
    is_unread = not header.names and request.weight is None
    if is_unread and 0 in map(amount, _cells.counts(cells, [third])):
        raise Unclear(
            f"{header.describe(third)} has zeros, which may mean that a pair did not meet"
        )


def _check_ids(cells: Cells, columns: list[int]) -> None:
    people, groups = (_cells.column(cells, column) for column in columns[:2])
    first = str(people.iloc[0])
    if is_whole(first) and 1 < groups.nunique() == groups[people == first].nunique():
        raise Unclear(
            f"person {quoted(first)} is in every group, so the ids may start again in each"
        )


def _check_spelling(labels: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for label in (label for label in labels if not label.isdecimal()):
        if _ROUNDED.fullmatch(label):
            raise Unclear(
                f"{quoted(label)} looks like a long id that was rounded, which can merge people"
            )
        twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if twin != label:
            raise Unclear(
                f"{listed([twin, label])} look alike; spell them alike if they are one label"
            )
