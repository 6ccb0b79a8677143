"""Delimited text as a table, split by the csv module."""

import contextlib
import csv
import re
from array import array
from itertools import chain, groupby, islice
from typing import Any

import numpy as np
import pandas as pd

from cliquetrace.networks._notices import ReadingDoubt, counted
from cliquetrace.networks.readers import _cells, _limits
from cliquetrace.networks.readers._cells import Cells, Codes
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._text import lines_of

# In order of preference: a comma may be part of a name or a number, a tab hardly ever.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?(?=\n)', re.IGNORECASE)
# Spaces separate "1 2 0,5", "a b 0,5" and "20<tab>1 2", whatever else is in them.
_SPACED = re.compile(r"\d+[ \t]+\d+ +\S|\d+ +\d+\s|[^\s,;]+ [^\s,;]+ \d+,\d+$")
# A comment, or all the text up to the next one. Inside a quoted cell, "#" starts no comment,
# and nor does it in a spreadsheet's errors.
_COMMENT = re.compile(
    rb"(?m)^[ \t]*+((?!#N/A|#[A-Z/0]+[!?])[#%].*)"
    rb'|(?:[^"\n]++|(?<![^\n\t ,;|])"(?:[^"]++|"")*+"|"|\n(?![ \t]*+[#%]))++'
)
_REMARK = re.compile(rb'(?m)^((?:.*")?+.*?) #(?: .*)?$')
_TRAILING_SPACES = re.compile(rb"(?m)(?<! ) ++$")
# networkx writes an edge's attributes as a dict, with no quotes around it.
_ATTRIBUTES = re.compile(rb"(?m)^([^{\n]*[ \t,;|])(\{(?:'.*)?\})$")
# A row with a label such as "#1". Between spaces, "#1 2" is usually a contact that was taken out.
_NUMBERED = re.compile(r"#\d+([,;|\t]| +#\d)")
_BATCH_ROWS = 300


def parse(data: bytes, notes: Notes, separator: str | None = None) -> tuple[Cells, Header]:
    """Split text into a table, leaving out comments and empty rows."""
    data, comments = _without_comments(data)
    if b"}" in data:
        data = _ATTRIBUTES.sub(lambda m: b'%s"%s"' % (m[1], m[2].replace(b'"', b'""')), data)
    if separator is None:
        told = _SEPARATOR_LINE.match(data)
        separator = told[1].decode() if told else _find_separator(data)
        data = data[told.end() :] if told else data
        notes.details.append(f"cells separated by {_SEPARATORS.get(separator, repr(separator))}")
    try:
        texts, codes, widths = _numbered_cells(_reader(data, separator))
    except csv.Error as error:
        fault = f"has a misplaced quote or too long a cell ({error})"
        raise Unreadable(f"line {_faulty_line(_reader(data, separator))} {fault}") from None
    lines = np.arange(1, len(widths) + 1, dtype=np.int32)
    if (breaks := np.array([text.count("\n") for text in texts])).any():  # in quoted cells
        lines += np.insert(np.cumsum(breaks[codes]), 0, 0)[np.cumsum(widths) - widths]
    if (stripped := [text.strip() for text in texts]) != texts:
        numbers, texts = _cells.merge_equal(stripped)
        codes = numbers[codes]
    if comments:
        _check_comments(comments, texts, separator)
        notes.details.append(f"skipped {counted(len(comments), 'comment line')}")
    cells = _cells.stack(texts, codes, widths, pd.Index(lines, name="line"))
    return cells, Header(separator=separator, comments=comments)


def parse_sheet(data: bytes, notes: Notes) -> tuple[Cells, Header]:
    """In the CSV of a sheet, a row that ends early has one empty cell for all the rest."""
    cells, header = parse(data, notes, ",")
    ends_early = (cells.column.shift(-1, fill_value=0) == 0) & cells.text.isna()
    return cells.assign(column=cells.column.mask(ends_early, cells.column.max())), header


def split(line: str, separator: str) -> list[str]:
    """The cells of a single line, or none if it is faulty."""
    with contextlib.suppress(csv.Error):
        return [cell.strip() for cell in next(_reader(line.encode(), separator), [])]
    return []


def _without_comments(data: bytes) -> tuple[bytes, dict[int, str]]:
    """The text with its comments emptied, and those by the number of their line."""
    comments, pieces, line, start = {}, [], 1, 0
    for match in _COMMENT.finditer(data) if b"#" in data or b"%" in data else ():
        if match[1]:
            pieces.append(data[start : match.start()])
            line, start = line + pieces[-1].count(b"\n"), match.end()
            comments[line] = match[1].decode().strip()
    return b"".join([*pieces, data[start:]]), comments


def _reader(data: bytes, separator: str) -> Any:
    if separator == " ":
        data = data.replace(b"\t", b" ")
        data = _REMARK.sub(rb"\1", data) if b" #" in data else data
    if b" \n" in data or data.endswith(b" "):
        data = _TRAILING_SPACES.sub(b"", data)
    return csv.reader(lines_of(data), delimiter=separator, skipinitialspace=True, strict=True)


def _numbered_cells(reader: Any) -> tuple[list[str], Codes, Codes]:
    """The distinct texts, the number of each cell among them, and the width of each row.

    Millions of strings are slow to number and take gigabytes. So the cells are kept as bytes, each
    ended by a zero, and numbered by their 64-bit hashes. Among a million distinct texts, two share
    a hash in one read of 37 million.
    """
    joined, hashes, widths = bytearray(b"\0"), array("q", [hash("")]), array("i")
    while rows := list(islice(reader, _BATCH_ROWS)):
        cells = list(chain.from_iterable(rows))
        joined += (batch := "\0".join([*cells, ""]).encode())
        if not batch.isascii():  # Python hashes a string's memory, which "Ng" and "李" share
            cells = batch.decode("latin-1").split("\0")[:-1]
        hashes.frombytes(np.fromiter(map(hash, cells), np.int64).tobytes())
        widths.frombytes(np.fromiter(map(len, rows), np.int32).tobytes())
    codes = pd.factorize(np.asarray(hashes))[0].astype(np.int32)
    del hashes
    # The numbers rise by one with each new text. The first is the empty one.
    new = np.flatnonzero(np.diff(np.maximum.accumulate(codes)))
    _limits.check_memory(_limits.LABEL * len(new))
    ends = np.flatnonzero(np.frombuffer(joined, dtype=np.uint8) == 0)
    spans = zip((ends[new] + 1).tolist(), ends[new + 1].tolist(), strict=True)
    texts = ["", *(joined[start:end].decode() for start, end in spans)]
    return texts, codes[1:], np.asarray(widths)


def _faulty_line(reader: Any) -> int:
    """The line on which the faulty row starts. The csv module knows only where it gave up."""
    last = 0
    with contextlib.suppress(csv.Error):
        for _ in reader:
            last = reader.line_num
    return last + 1


def _find_separator(data: bytes) -> str:
    bare = (line.strip(" \n")[:10_000] for line in lines_of(data))
    lines = [re.sub(r'"[^"]*"', "q", line) for line in islice(filter(str.strip, bare), 1000)]

    def longest_run(separator: str) -> int:
        runs = groupby(separator in line for line in lines)
        return max((len(list(run)) for found, run in runs if found), default=0)

    # A separator runs through the header and the data. A title or a decimal comma does not.
    best = max("\t;|,", key=longest_run)
    marked = [line for line in lines if best in line]
    if not marked or 2 * sum(bool(_SPACED.match(line)) for line in marked) > len(marked):
        return " "
    below_title = lines[len(lines) // 2 :]
    spaced = sum(" " in line and best not in line for line in below_title)
    if spaced and best == "\t" and not any(" " in line for line in marked):
        return " "  # typed by hand, with tabs on some lines and spaces on others
    others = sum(best in line for line in below_title)
    if spaced > others > 0:
        raise ReadingDoubt(
            f"its cells may be separated by spaces or by {_SEPARATORS[best]}; say which on a new "
            f"first line, such as sep=, or put each label that holds either in double quotes"
        )
    return " " if spaced > others else best


def _check_comments(comments: dict[int, str], texts: list[str], separator: str) -> None:
    """Stop at a comment that may be a row whose first label starts with its mark."""
    labels = {text for text in texts if text.startswith(("#", "%")) and text.strip("#%")}
    for number, comment in comments.items():
        is_numbered = _NUMBERED.match(comment)
        first = "".join(split(comment, separator)[:1]) if labels or is_numbered else ""
        if is_numbered or first in labels:
            raise ReadingDoubt(
                f"line {number} looks like a comment, but {quoted(first)} may be a label; if so, "
                "put such labels in double quotes, or remove their mark; "
                "if not, put a space after the mark"
            )
