"""Cells that hold several labels, and the lines of pandas that split them."""

import re

from cliquetrace.networks._formats import LISTS
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._values import has_digit, is_whole

# These seldom occur in a label, apart from the comma of "Lee, Ann", which therefore comes last.
_STRONG = (";", "|", ",")
_WEAK = ("/", "+", "&", " and ", " or ", " ")
# A list as Python, JSON or R prints it, and its brackets and quotes.
_BRACKETED = re.compile(r"\[.*\]|\{.*\}|c\(.*\)")
_WRAPPING = r"""^(\[|\{|c\()|(\]|\}|\))$|\B['"]|['"]\B"""


def first_list(unusual: list[str], labels: set[str], are_people: bool) -> str | None:
    """The first of these labels that seems to be several."""
    lists = [label for label in unusual if _is_list(label, labels, are_people)]
    # One "Mary Ann" beside a Mary and an Ann is a name.
    if len(lists) == 1 and separator(lists[0]) == " " and not has_digit(lists[0]):
        return None
    return lists[0] if lists else None


def separator(label: str) -> str:
    """What would stand between the entries, if a label were a list."""
    return next((mark for mark in _STRONG + _WEAK if mark in label), " ")


def _is_list(label: str, labels: set[str], are_people: bool) -> bool:
    mark = separator(label)
    parts = [part.strip() for part in label.split(mark)]
    if mark in _WEAK:
        parts = list(filter(None, parts))
        return len(parts) > 1 and labels.issuperset(parts)
    if label.startswith("("):  # a node of a grid
        return False
    if _BRACKETED.fullmatch(label) or not labels.isdisjoint(parts) or all(map(is_whole, parts)):
        return True
    return are_people and (len(parts) > 2 or all(map(has_digit, parts)))


def how_to_split(example: str, header: Header, column: int, layout: Layout) -> str:
    """The lines that give a cell to each label, in a column of lists like this one."""
    key, mark = header.key(column), separator(example)
    format = f", format={layout.format!r}" if layout.format in LISTS else ""
    steps = [] if header.is_of_frame else [f"frame = ct.read_table(FILE{format}, header=BOOL)"]
    if _BRACKETED.fullmatch(example):
        steps.append(f"frame[{key!r}] = frame[{key!r}].replace({_WRAPPING!r}, '', regex=True)")
    if layout.format == "groups":  # the members of a group must stay in one row
        keys, then = list(map(header.key, layout.columns)), "with no columns named"
        weight = "" if layout.weight is None else f".join(frame[{header.key(layout.weight)!r}])"
        steps += [
            f"lists = frame[{keys}].astype('string').fillna('').apply({mark!r}.join, axis=1)",
            f"frame = lists.str.split({mark!r}, expand=True).add_prefix('member'){weight}",
        ]
    else:
        then = "with the same options"
        steps += [
            f"frame[{key!r}] = frame[{key!r}].astype('string').str.split({mark!r})",
            f"frame = frame.explode({key!r})",
        ]
    return "\n  ".join([f"split at each {mark!r} in pandas, and read the frame {then}:", *steps])
