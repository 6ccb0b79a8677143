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


def first_list(unusual: list[str], labels: set[str], are_people: bool) -> tuple[str, str] | None:
    """The first of these labels that seems to be several, and the mark between them."""
    lists = [(x, mark) for x in unusual if (mark := _separator(x, labels, are_people))]
    # One "Mary Ann" beside a Mary and an Ann is a name.
    if len(lists) == 1 and lists[0][1] == " " and not has_digit(lists[0][0]):
        return None
    return lists[0] if lists else None


def likeliest_list(labels: list[str]) -> tuple[str, str]:
    """The same where some label must be a list, although its entries are not known."""
    signs = [mark for mark in _STRONG + _WEAK if " " not in mark]
    label = max(labels, key=lambda text: sum(map(text.count, signs)), default="")
    return label, next((mark for mark in _STRONG + _WEAK if mark in label), " ")


def _separator(label: str, labels: set[str], are_people: bool) -> str | None:
    for mark in _STRONG:
        if mark in label:
            return mark if _is_list(label, mark, labels, are_people) else None
    words = label.split()
    is_either = len(words) == 3 and has_digit(words[0]) and has_digit(words[2])  # "2 oder 3"
    for mark in (*_WEAK, f" {words[1]} ") if is_either else _WEAK:
        if mark in label:
            parts = list(filter(None, map(str.strip, label.split(mark))))
            if len(parts) > 1 and labels.issuperset(parts):
                return mark
    return None


def _is_list(label: str, mark: str, labels: set[str], are_people: bool) -> bool:
    if label.startswith("("):  # a node of a grid
        return False
    parts = [part.strip().strip("[]'") for part in label.split(mark)]
    if _BRACKETED.fullmatch(label) or not labels.isdisjoint(parts) or all(map(is_whole, parts)):
        return True
    return are_people and (len(parts) > 2 or all(map(has_digit, parts)))


def how_to_split(example: str, mark: str, header: Header, column: int, layout: Layout) -> str:
    """The lines that give a cell to each label, in a column of lists like this one."""
    key = header.key(column)
    format = f", format={layout.format!r}" if layout.format in LISTS else ""
    steps = [] if header.is_of_frame else [f"frame = ct.read_table(FILE{format}, header=BOOL)"]
    if _BRACKETED.fullmatch(example) or example.startswith("'"):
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
