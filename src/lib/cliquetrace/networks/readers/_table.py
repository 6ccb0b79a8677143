"""Delimited text, split into cells and held as integer codes."""

import csv
import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from cliquetrace.networks.readers import _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable, counted, quoted
from cliquetrace.networks.readers._words import roles

Indices = NDArray[np.int32]

# In order of preference: a comma may be part of a name or a number, a tab hardly ever.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SEPARATOR_LINE = re.compile(r"\"?sep=(.)\"?\n", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
# Spaces separate "1 2 0,5", "a b 0,5" and networkx's "a b {'x': 1, 'y': 2}", commas or not.
_SPACED = re.compile(r"\d+[ \t]+\d+ +\S|\d+ +\d+\s|[^\s,;]+ [^\s,;]+ (\{|\d+,\d+$)")
_TRAILING_COMMENT = re.compile(r'\s#(?:\s[^"]*)?$')


@dataclass(frozen=True)
class Table:
    """Rows of any length. A cell is an index into `texts`, where 0 is the empty cell."""

    texts: list[str]
    cells: Indices
    starts: Indices
    widths: Indices
    filled: Indices  # a row's width without the empty cells at its end
    lines: Indices
    comments: list[tuple[int, str]]
    separator: str
    data: bytes

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, rows: slice | NDArray[np.bool_]) -> "Table":
        """Some of the rows."""
        return replace(
            self,
            starts=self.starts[rows],
            widths=self.widths[rows],
            filled=self.filled[rows],
            lines=self.lines[rows],
        )

    def codes(self, row: int) -> Indices:
        """The cells of a row, without the empty ones at its end."""
        return self.cells[self.starts[row] :][: self.filled[row]]

    def row(self, row: int) -> list[str]:
        """The same, as text."""
        return [self.texts[code] for code in self.codes(row).tolist()]

    def column(self, column: int) -> Indices:
        """One cell of each row; the empty cell where a row does not reach."""
        return np.where(self.widths > column, self.cells.take(self.starts + column, mode="clip"), 0)

    def flat(self, columns: Sequence[int] = ()) -> tuple[Indices, Indices]:
        """The row and the code of each cell that is not empty, in `columns` or in all."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.filled)
        firsts = np.cumsum(self.filled, dtype=np.int32) - self.filled
        positions = np.arange(len(rows), dtype=np.int32) - firsts[rows]
        codes = self.cells[self.starts[rows] + positions]
        keep = (codes > 0) & np.isin(positions, columns) if columns else codes > 0
        return rows[keep], codes[keep]

    def present(self, codes: Indices) -> NDArray[np.bool_]:
        """Which of `texts` are among some cells. The empty cell never is."""
        found = np.zeros(len(self.texts), dtype=bool)
        found[codes] = True
        found[0] = False
        return found

    def line(self, row: int) -> str:
        """A row's first line, as it was typed."""
        return next(islice(lines_of(self.data), self.lines[row] - 1, None))

    def sample_column(self, column: int) -> list[str]:
        """A sample of one column, at a cost that does not grow with the table."""
        return self.sample(self.take(slice(None, None, len(self) // 500 + 1)).column(column))

    def sample(self, codes: Indices) -> list[str]:
        """The text of some hundreds of cells that are not empty, evenly spread."""
        codes = codes[codes > 0]
        return [self.texts[code] for code in codes[:: len(codes) // 500 + 1].tolist()]


def parse(data: bytes, notes: Notes) -> Table:
    """Split text into a table, leaving out comments and empty rows."""
    told = _SEPARATOR_LINE.match(data[:12].decode(errors="replace"))
    if told:
        data = data[data.index(b"\n") :]
    separator = told[1] if told else _find_separator(data, notes)
    comments: list[tuple[int, str]] = []
    code_of: defaultdict[str, int] = defaultdict(count().__next__)
    encode = code_of.__getitem__
    encode("")
    cells, widths, lines = array("i"), array("i"), array("i")
    for number, row in _rows(data, separator, comments):
        cells.extend(map(encode, row))
        widths.append(len(row))
        lines.append(number)
    texts, codes = _trim(code_of, np.asarray(cells))
    width = np.asarray(widths)
    starts = np.cumsum(width, dtype=np.int32) - width
    last_full = np.maximum.accumulate(np.arange(1, len(codes) + 1, dtype=np.int32) * (codes > 0))
    filled = np.maximum(last_full[starts + width - 1] - starts, 0)
    table = Table(
        texts,
        codes,
        starts,
        width,
        filled,
        np.asarray(lines),
        comments,
        separator,
        data,
    )
    if not filled.any():
        raise Unreadable("line 1: the file is empty but for comments and separators")
    _check_comments(table, code_of)
    notes.details.append(f"cells separated by {_SEPARATORS.get(separator, repr(separator))}")
    if comments:
        notes.details.append(f"skipped {counted(len(comments), 'comment line')}")
    return table if filled.all() else table.take(filled > 0)


def split(line: str, separator: str) -> list[str]:
    """The cells of a single line."""
    if separator == " " and '"' not in line:
        return line.split()
    if separator == " ":
        line = line.strip().replace("\t", " ")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def lines_of(data: bytes) -> Iterator[str]:
    for number, line in enumerate(io.BytesIO(data), 1):
        if len(line) > _limits.LINE_BYTES:
            raise Unreadable(
                f"line {number} is longer than the limit of {_limits.LINE_BYTES:,} bytes"
            )
        yield line.decode()


def _rows(
    data: bytes, separator: str, comments: list[tuple[int, str]]
) -> Iterator[tuple[int, list[str]]]:
    finished = 0

    def prepared() -> Iterator[str]:
        for number, line in enumerate(lines_of(data), 1):
            bare = line.strip()
            # Inside a quoted cell that spans lines, "#" starts no comment.
            if not bare or (bare[0] in "#%" and number == finished + 1):
                if bare:
                    comments.append((number, bare))
                yield ""
            elif separator == " ":
                if "#" in bare:
                    bare = _TRAILING_COMMENT.sub("", bare).rstrip()
                yield bare.replace("\t", " ") + "\n"
            else:
                yield line.rstrip(" \n") + "\n"

    reader = csv.reader(prepared(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if row:
                yield finished + 1, row
            finished = reader.line_num
    except csv.Error as error:
        raise Unreadable(
            f"line {finished + 1} has a misplaced quote or too long a cell ({error})"
        ) from None


def _trim(code_of: defaultdict[str, int], codes: Indices) -> tuple[list[str], Indices]:
    """Strip the spaces around cells, once for each distinct text."""
    padded = [text for text in code_of if text != text.strip()]
    if padded:
        new_codes = np.arange(len(code_of), dtype=np.int32)
        for text in padded:
            new_codes[code_of[text]] = code_of[text.strip()]
        codes = new_codes[codes]
    return list(code_of), codes


def _find_separator(data: bytes, notes: Notes) -> str:
    bare = (line.strip(" \n") for line in lines_of(data))
    lines = list(islice((line[:10_000] for line in bare if line[:1] not in "#%"), 1000))
    for line in lines[:30]:
        for separator in list(_SEPARATORS)[:-1]:
            if separator in line and " " not in line and roles(split(line, separator)):
                return separator
    lines = [_QUOTED.sub("q", line) for line in lines]
    # The first line may be a title, which says little about the rest.
    body = lines[1:] if len(lines) > 2 else lines
    best = max("\t;|,", key=lambda s: (sum(s in x for x in body), s in "".join(lines[:2])))
    split_lines = [line for line in lines if best in line]
    spaced = sum(best not in line and " " in line for line in lines)
    if not split_lines or 2 * sum(bool(_SPACED.match(x)) for x in split_lines) > len(split_lines):
        return " "
    if spaced > len(split_lines) + (2 if best != "\t" and len(lines) < 8 else 0):
        return " "
    for rival in "\t;,".replace(best, ""):
        if any(rival in line and best not in line for line in body[len(body) // 2 :]):
            notes.doubts.append(f"some lines have {_SEPARATORS[rival]} and no {_SEPARATORS[best]}")
    # Typed by hand, with tabs on some lines and spaces on others.
    typed = best == "\t" and spaced and not any(" " in line for line in split_lines)
    return " " if typed and " " in "".join(lines[len(lines) // 2 :]) else best


def _check_comments(table: Table, code_of: dict[str, int]) -> None:
    for number, comment in table.comments:
        first = comment.split(table.separator, 1)[0].split("\t", 1)[0].strip()
        if first.strip("#%") and first in code_of:
            raise Unreadable(
                f"line {number} looks like a comment, but {quoted(first)} is a label elsewhere; "
                "put the label in double quotes, or delete the line"
            )
