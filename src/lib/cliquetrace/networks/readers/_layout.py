"""Which format a table has and which columns to read, from the options and what the file declares.

No cell has a say here. Where nothing settles the layout, the reader stops and asks.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from cliquetrace.networks._column_names import roles, words
from cliquetrace.networks._formats import LISTS, PAIRS
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Unclear, Unreadable, listed
from cliquetrace.networks.readers._request import Key, Request

_INDEX = re.compile(r"|unnamed: 0|index|\.\.\.1", re.IGNORECASE)


class Layout(NamedTuple):
    format: str
    #: The two people of a contact, the members of a group, or a person and then the others.
    columns: list[int]
    weight: int | None = None


def choose(
    header: Header, filled: list[int], declared: str | None, weight: int | None, request: Request
) -> Layout:
    """`filled` are the columns that hold anything. `declared` is the format that the file gives."""
    format = request.format or declared
    if request.columns:
        return _from_options(header, format, request)
    used = [k for k in without_index(header, filled) if k != weight or not request.wants_weights]
    layout = _from_names(header, used, request)
    if layout and (format in (None, layout.format) or {format, layout.format} <= set(PAIRS)):
        return Layout(format or layout.format, layout.columns)
    used = [k for k in used if k != weight]
    if not any(map(header.name, used)):
        if format in LISTS and used:
            return Layout(format, used)
        # These formats say where the people are, whatever follows them.
        if format == "timed" and len(used) > 2:
            return Layout(format, used[1:3])
        if format == declared == "edges" and len(used) > 1:
            return Layout("edges", used[:2])
        if format in (None, "edges", "memberships") and len(used) == 2:
            return Layout(format or "edges", used)
    elif format and _is_plain(header, format, used, filled[0]):
        return Layout(format, used[1:] if format == "timed" else used)
    raise Unclear("the reader cannot tell which columns to read")


def check_names(header: Header, keys: list[Key]) -> None:
    """Stop if the options name a column, and no header was found with that name."""
    names = [key for key in keys if isinstance(key, str)]
    are_positions = header.is_of_frame and all(map(str.isdecimal, names))
    if names and not header.names and not are_positions:
        raise Unclear(f"no header has the columns {listed(names)}")


def without_index(header: Header, filled: list[int]) -> list[int]:
    """The filled columns, apart from an unnamed index."""
    if len(filled) > 2 and header.name(filled[1]) and _INDEX.fullmatch(header.name(filled[0])):
        return filled[1:]
    return filled


def _from_options(header: Header, format: str | None, request: Request) -> Layout:
    columns = [header.position(key) for key in request.columns]
    if len(set(columns)) < len(columns):
        raise Unreadable(f"{request.spell(columns=...)} names one column twice")
    if format is None:
        named = roles([header.name(k) for k in columns])
        if isinstance(request.weight, Mapping) or (named.people == [0] and named.groups):
            return Layout("memberships", columns)
        if layout := _from_names(header, columns, request):
            return layout
        raise Unclear(f"{request.spell(format=...)} must say what these columns are")
    if format == "timed" and len(columns) == 3:
        return Layout(format, columns[1:])
    if format in PAIRS and len(columns) != 2:
        raise Unclear(f"a contact takes two columns, and {len(columns)} were named")
    return Layout(format, columns)


def _from_names(header: Header, columns: list[int], request: Request) -> Layout | None:
    """The layout that these columns declare, if every one of them has a known meaning."""
    named = roles([header.name(k) for k in columns])
    others = set(range(len(columns))) - set(named.traits)
    if isinstance(request.weight, Mapping) and len(named.people) == 1:
        kinds = [header.position(key) for key in request.weight]
        return Layout("memberships", [columns[named.people[0]], *kinds])
    if named.members and others == set(named.members):
        return Layout("groups", [columns[k] for k in named.members])
    if len(named.people) == len(named.groups) == 1 and others == {*named.people, *named.groups}:
        return Layout("memberships", [columns[k] for k in named.people + named.groups])
    others -= {*named.times, *named.weights}
    if len(named.pairs) == 1 and others == set(named.pairs[0]):
        return Layout("timed" if named.times else "edges", [columns[k] for k in named.pairs[0]])
    return None


def _is_plain(header: Header, format: str, used: list[int], first_filled: int) -> bool:
    """Whether a table with other names has just the columns that the format needs."""
    stems = [[word for word in words(header.name(k)) if not word.isdigit()] for k in used]
    if format in LISTS:  # "friend1", "friend2", ...
        is_listed = [stem == stems[-1] for stem in stems]
        return is_listed == [format == "groups"] + [True] * (len(used) - 1)
    named = roles([header.name(k) for k in used])
    if format == "timed":
        return len(used) == 3 and named.times in ([], [0])
    # An unnamed index beside two columns of groups may be the person.
    is_all = format == "edges" or used[0] == first_filled
    return len(used) == 2 and is_all and not named.times and 0 not in named.groups
