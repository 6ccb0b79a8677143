"""Codes for a missing value: taking out those that are given, and pointing at likely ones."""

import re
from collections import Counter
from itertools import filterfalse
from statistics import median

from cliquetrace.networks.readers import _cells
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._layout import Layout
from cliquetrace.networks.readers._reading import listed
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._values import DIGIT, MISSING, is_number

_WORDS = MISSING | {"total", "no", "nobody", "not applicable", "false", "retired", "unemployed"}
_WORDS |= {"imported", "community"}  # in place of an infector
_NEGATIVE = re.compile(r"-\d+(\.0+)?")
_FILLER = re.compile(r"(0+|9{2,15})(\.0+)?")
# As in a matrix, but among labels a single 7 or 8 is an id like any other.
_NO_ANSWER = re.compile(r"(9+[78]|77+|88+)(\.0+)?")
# A code that was joined to the other part of an id.
_JOINED = re.compile(rf"(?i)(^|/)(-\d+|{'|'.join(map(re.escape, MISSING))})(/|$)")
# With more different ones in a column, words among numbers or negative numbers are just labels.
_MOST_CODES = 5


def without_codes(
    cells: Cells, header: Header, request: Request, layout: Layout | None = None
) -> Cells:
    """Empty the cells that hold a code for a missing value."""
    for key, codes in (request.missing or {}).items():
        # pandas saves -1 as -1.0 beside an empty cell.
        is_code = cells.text.isin([*codes, *(f"{code}.0" for code in codes if is_number(code))])
        if layout:
            is_code &= cells.column != layout.weight
        if key is not None:
            is_code &= cells.column == header.position(key)
        elif layout and layout.format == "memberships":
            # People are often numbered from 0 in a table where group 0 is no group.
            is_code &= (cells.column != layout.columns[0]) | (cells.text != "0")
        cells = cells.assign(text=cells.text.mask(is_code))
    return cells


def question(
    cells: Cells, header: Header, layout: Layout, asides: list[str], request: Request
) -> str | None:
    """A doubt, if a label is likely to be a missing value and the caller has listed none."""
    if request.missing is not None:
        return None
    format, columns, _ = layout
    if format == "groups":
        parts = [columns]
    else:
        parts = [[k] for k in columns] if format == "memberships" else [columns[:1], columns[1:]]
    counts = [_cells.counts(cells, part) for part in parts]
    codes, where = [], []
    for k, part in enumerate(parts):
        if found := by_spelling(counts[k]) + _by_count(counts, k, format):
            codes += [code for code in dict.fromkeys(found) if code not in codes]
            where += part
    if not codes:
        return None
    advice = "; delete any rows of totals" if "total" in map(str.lower, codes) else ""
    return (
        f"{listed(codes)} in {header.describe(*where)} may mean a missing value; if so, give "
        f"{request.spell(missing=asides + codes)}, and if not, give "
        f"{request.spell(missing=asides)}{advice}"
    )


def by_spelling(counts: Counter[str]) -> list[str]:
    """The usual words, a few negative numbers, and a few words that recur among numbered labels."""
    words = list(filterfalse(DIGIT.search, counts))
    codes = [word for word in words if word.lower() in _WORDS]
    codes += [text for text in counts if "/" in text and _JOINED.search(text)]
    if (letters := [word for word in words if len(word) == 1 and word.isalpha()]) in (["x"], ["X"]):
        codes += letters
    if len(negative := list(filter(_NEGATIVE.fullmatch, counts))) <= _MOST_CODES:
        codes += negative
    if 0 < len(words) <= min(_MOST_CODES, len(counts) - len(words)):
        # Beside classes 1A and 1B, "Teachers" is one more class unless it is larger.
        among_numbers = all(is_number(text) or text in words for text in counts)
        usual = 1 if among_numbers else median(counts.values())
        codes += [word for word in words if counts[word] > usual]
        if codes and among_numbers:  # a list with only the common codes would leave the rare ones
            codes += words
    return list(dict.fromkeys(codes))


def _by_count(counts: list[Counter[str]], part: int, format: str) -> list[str]:
    """Each 0 or 999 that several rows share, and that is unlike the other labels of its column."""
    own = counts[part]
    shared = [text for text, times in own.items() if times > 1 and text[0] in "0789"]
    fillers = list(filter(_FILLER.fullmatch, shared))
    others = (times for text, times in own.items() if text not in fillers)
    most_of_others = max(others, default=0) if fillers else 0
    crowded = [text for text in fillers if own[text] >= 2 * most_of_others]
    if format == "groups":
        return [text for text in crowded if own[text] > 2]
    if format == "memberships":
        # A 0 beside a 1, or a 99 beside a 98, may be the number of a group like any other.
        apart = [text for text in fillers if str(abs(int(float(text)) - 1)) not in own]
        return crowded + apart if part > 0 else []
    other = counts[1 - part]
    if max(other.values(), default=0) == 1:
        # A line list or a survey has a row for each person, so a label with no row is suspect.
        likely = fillers + list(filter(_NO_ANSWER.fullmatch, shared))
    else:
        likely = crowded if part == 1 else []  # person 0 may well come first, and often
    return [text for text in likely if text not in other]
