"""Splitting text into cells: in bulk, or with the csv module where there are quotes."""

import csv
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from cliquetrace.networks.readers import _limits
from cliquetrace.networks.readers._keys import CellKeys, Indices, Keys
from cliquetrace.networks.readers._reading import Unreadable
from cliquetrace.networks.readers._source import lines_of

Comments = list[tuple[int, str]]

_BLOCK_BYTES = 2**18
_COMMENT = re.compile(r"^[^\S\n]*+([#%].*)", re.MULTILINE)
_REMARK = re.compile(r"[ \t]#(?:[ \t].*)?$", re.MULTILINE)


class Cells(NamedTuple):
    """The distinct texts, "" first; each cell's index among them; each row's width and line."""

    texts: list[str]
    codes: Indices
    widths: Indices
    lines: Indices


def split_cells(data: bytes, separator: str, comments: Comments) -> Cells:
    """Split a text into rows of cells. Its comments are added to `comments`."""
    if b'"' in data or not separator.isascii():
        code_of: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        codes, widths, lines = array("i"), array("i"), array("i")
        for number, row in _quoted_rows(data, separator, comments):
            codes.extend(map(code_of.__getitem__, row))
            widths.append(len(row))
            lines.append(number)
        return Cells(list(code_of), np.asarray(codes), np.asarray(widths), np.asarray(lines))
    cell_keys = CellKeys()
    parts = (_split_block(*block, separator, cell_keys, comments) for block in _blocks(data))
    keys, row_widths, row_lines = map(np.concatenate, zip(*parts, strict=True))
    return Cells(*cell_keys.number(keys), row_widths, row_lines)


def _blocks(data: bytes) -> Iterator[tuple[str, int]]:
    """Runs of whole lines, each with the number of its first."""
    start, number = 0, 1
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        lines = data.count(b"\n", start, end - 1)
        # Only the last line of a block can be longer than a block.
        _limits.check_line(number + lines, end - data.rfind(b"\n", 0, end - 1) - 1)
        yield data[start:end].decode().removesuffix("\n") + "\n", number
        start, number = end, number + lines + 1


def _split_block(
    text: str, first: int, separator: str, cell_keys: CellKeys, comments: Comments
) -> tuple[Keys, Indices, Indices]:
    """The key of every cell, and each row's width and line number."""
    if "#" in text or "%" in text:
        number, position = first, 0
        for comment in _COMMENT.finditer(text):
            number += text.count("\n", position, position := comment.start())
            comments.append((number, comment[1].strip()))
        text = _COMMENT.sub("", text)
        if separator == " ":
            text = _REMARK.sub("", text)
    if separator == " ":
        text = text.replace("\t", " ")
    data = text.encode()
    characters = np.frombuffer(data, dtype=np.uint8)
    ends = np.flatnonzero((characters == ord(separator)) | (characters == ord("\n")))
    keys = cell_keys.of(data, np.append(0, ends[:-1] + 1), ends)
    ends_line = characters[ends] == ord("\n")
    line = np.cumsum(ends_line) - ends_line
    if separator == " ":
        keys, line = keys[keys > 0], line[keys > 0]
    widths = np.bincount(line).astype(np.int32)
    rows = np.flatnonzero(widths).astype(np.int32)
    return keys, widths[rows], first + rows


def _quoted_rows(
    data: bytes, separator: str, comments: Comments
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
                if "#" in bare and (remark := _REMARK.search(bare, bare.rfind('"') + 1)):
                    bare = bare[: remark.start()].rstrip()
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
