"""Pajek networks.

networkx reads the files that it writes, but passes over Pajek's neighbour lists without a
word, needs a line for every vertex and merges vertices of one name. So this is our own.
"""

import re
from array import array
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._source import lines_of
from cliquetrace.networks.readers._words import is_number, is_whole

_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"|(\S*))')
_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read(data: bytes, notes: Notes) -> Network:
    names: dict[int, str] = {}
    ends = array("i")
    section, size, matrix_row = "", None, 0
    weighted = directed = False
    for number, line in _content(data):
        cells = line.split()
        try:
            if line.startswith("*"):
                _check_matrix(section, matrix_row, size)
                section, matrix_row = cells[0].lower(), 0
                size = _start_section(section, cells, size, len(data))
            elif size is None:
                raise Unreadable("comes before *Vertices")
            elif section == "*vertices":
                vertex = _VERTEX.match(line)
                assert vertex is not None
                names[_vertex(vertex[1], size)] = vertex[2] or vertex[3] or vertex[1]
            else:
                matrix_row += 1
                source, targets, weights = _record(section, cells, size, matrix_row)
                for target in targets:
                    ends.extend((source, target))
                weighted |= any(weight != 1 for weight in weights)
                directed |= not section.startswith("*edges")
        except Unreadable as error:
            raise Unreadable(f"line {number} {error}") from None
    if size is None:
        raise Unreadable("it has no *Vertices line")
    _check_matrix(section, matrix_row, size)

    labels = [names.get(vertex) or str(vertex + 1) for vertex in range(size)]
    if len(set(labels)) < size:
        twice = quoted(Counter(labels).most_common(1)[0][0])
        notes.doubts.append(f"several vertices are named {twice}, so people go by their numbers")
        labels = [str(vertex + 1) for vertex in range(size)]
    notes.dropped += ["weights"] * weighted + ["directions"] * directed
    pairs = np.asarray(ends)
    return _build.from_pairs(pairs[::2], pairs[1::2], labels, notes)


def _content(data: bytes) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(map(str.strip, lines_of(data)), 1):
        if line and line[0] not in "%#":
            yield number, line


def _start_section(section: str, cells: list[str], size: int | None, file_bytes: int) -> int | None:
    """Check a section's heading, and give the number of vertices once it is known."""
    if section in ("*network", "*vertices") and size is not None:
        raise Unreadable("starts a second network, and a file must hold one")
    if section == "*vertices":
        if len(cells) > 2 and cells[2].isdigit():
            raise Unreadable("declares a two-mode network; save it as a person–group table")
        if len(cells) < 2 or not is_whole(cells[1]) or int(cells[1]) < 0:
            raise Unreadable("lacks the number of vertices")
        _limits.check_declared_people(int(cells[1]), file_bytes)
        return int(cells[1])
    if section != "*network" and section not in _SECTIONS:
        raise Unreadable(f"starts the unknown section {quoted(cells[0])}")
    return size


def _record(
    section: str, cells: list[str], size: int, matrix_row: int
) -> tuple[int, list[int], list[float]]:
    """One line's vertex, its neighbours and their weights."""
    if section == "*matrix":
        if len(cells) != size or matrix_row > size or not all(map(is_number, cells)):
            raise Unreadable(f"is not a row of a {size} by {size} matrix")
        row = {k: weight for k, cell in enumerate(cells) if (weight := _weight(cell))}
        return matrix_row - 1, list(row), list(row.values())
    source = _vertex(cells[0], size)
    if section.endswith("list"):
        return source, [_vertex(cell, size) for cell in cells[1:]], []
    if len(cells) < 2:
        raise Unreadable("is cut short: it has one vertex")
    return source, [_vertex(cells[1], size)], [_weight(c) for c in cells[2:3] if is_number(c)]


def _weight(cell: str) -> float:
    return float(cell.replace(",", "."))


def _vertex(cell: str, size: int) -> int:
    if not is_whole(cell) or not 1 <= int(cell) <= size:
        raise Unreadable(f"has {quoted(cell)} where a vertex from 1 to {size} belongs")
    return int(cell) - 1


def _check_matrix(section: str, rows: int, size: int | None) -> None:
    if section == "*matrix" and rows != size:
        raise Unreadable(f"ends a matrix after {rows} of its {size} rows")
