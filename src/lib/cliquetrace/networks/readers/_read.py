"""`read_network`: finds the format of the data and hands them to that format's module."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cliquetrace import _checks
from cliquetrace.networks._formats import MATRICES, TABLES
from cliquetrace.networks._labels import is_frame
from cliquetrace.networks._network import Network
from cliquetrace.networks._notices import ReadingDoubt, ReadingWarning
from cliquetrace.networks.readers import (
    _archive,
    _delimited,
    _frame,
    _gml,
    _hif,
    _limits,
    _matrix_market,
    _pajek,
    _tables,
    _text,
    _workbook,
    _xml,
)
from cliquetrace.networks.readers._reading import Notes, Reading, Unreadable
from cliquetrace.networks.readers._request import Request

_DOCUMENTS: dict[str, Callable[[bytes, Request, Notes], Network]] = {
    "hif": _hif.read,
    "xgi": _hif.read_xgi,
    "graphml": partial(_xml.read, "graphml"),
    "gexf": partial(_xml.read, "gexf"),
    "gml": _gml.read,
    "pajek": _pajek.read,
    "matrix-market": _matrix_market.read,
}

_COMMENTS = rb"(?:\s*+[#%][^\n]*+)*+\s*+"
_OPENINGS = {
    "matrix-market": _matrix_market.BANNER,
    "hif": re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{"\d\]])'),
    "gexf": re.compile(rb"\s*(?=<).*?<(\w+:)?gexf\b", re.DOTALL),
    "graphml": re.compile(rb"\s*<([?!]|(\w+:)?graphml\b|html\b)"),
    "gml": re.compile(_COMMENTS + rb"(Creator[^\n]*\s+)?(Version[^\n]*\s+)?graph\s*\["),
    "pajek": re.compile(rb"(?i)(.*+\n)*?[ \t]*+\*(vertices[ \t]+\d|network\b)"),
    "edges": re.compile(rb"\s*% *a?sym\b"),  # KONECT
}
_KONECT_TWO_MODES = re.compile(rb"\s*% *bip\b")
_SUFFIXES = {
    ".mtx": "matrix-market",
    ".json": "hif",
    ".hif": "hif",
    ".gexf": "gexf",
    ".graphml": "graphml",
    ".gml": "gml",
    ".paj": "pajek",
    ".edges": "edges",
    ".edgelist": "edges",
    ".adjlist": "neighbours",
}


def read_network(
    path: str | os.PathLike[str] | Any,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    weight: str | int | Mapping[Any, float] | None = None,
    missing: Sequence[str | int] | Mapping[Any, Sequence[str | int]] | None = None,
    sheet: str | None = None,
    member: str | None = None,
) -> Network:
    """Read a contact network from a file, a workbook, an archive or a DataFrame.

    The reader follows the options, or what the file declares. It does not guess from the cells:
    any other table stops with a message that shows its columns and the forms of the options.
    Labels are text and stay as typed, so ``"007"`` and ``"7"`` are two people.

    Parameters
    ----------
    path : str, path or DataFrame
        The file, or a DataFrame of pandas or Polars.
    format : str, optional
        For a table: ``"edges"`` (person, person), ``"timed"`` (time, person, person),
        ``"groups"`` (one group a line), ``"memberships"`` (person, group), ``"neighbours"``
        (a person, then their contacts), ``"adjacency"`` (people by people) or ``"incidence"``
        (people by groups). Otherwise ``"hif"``, ``"xgi"``, ``"graphml"``, ``"gexf"``, ``"gml"``,
        ``"pajek"`` or ``"matrix-market"``.
    columns : sequence of str or int, optional
        The columns of a table, by name or by position from 0: the two people of a contact,
        the members of a group, or a person and then their groups or contacts.
    header : bool, optional
        Whether the first row of a table, below any title, names the columns. It is not needed if
        `columns` gives names.
    encoding : str, optional
        Needed only for text that is not UTF-8, UTF-16 with a byte order mark, or Windows-1252.
    weight : str, int, bool or mapping, optional
        Keep the weights of the contacts: a column or an attribute; ``True`` for the entries of a
        matrix, or whatever is called weight; ``"records"`` for the number of records of each
        pair; or a weight for each column of groups. ``False`` makes every record a plain
        contact, even one of weight 0.
    missing : sequence or mapping, optional
        The codes for a missing value, such as ``["NA", "-1"]``, or such a list for each
        column. ``[]`` says that there are none.
    sheet : str, optional
        The sheet of a workbook that has several.
    member : str, optional
        The file to take from an archive, or the network from a Pajek project.

    Returns
    -------
    Network
        Its ``reading`` says how the data were understood.

    Raises
    ------
    ReadingDoubt
        If the data can be read in several ways. It is a ``ValueError``, and says how to choose.
    ValueError
        If the data are faulty or over a limit. The message names the cause.
    OSError
        If the file cannot be opened.

    Warns
    -----
    ReadingWarning
        Once, if self-contacts, weights, directions or columns were dropped.

    Examples
    --------
    >>> import pandas as pd
    >>> visits = pd.DataFrame({"nurse": ["Ada", "Ada"], "saw": ["Bo", "Cy"]})
    >>> read_network(visits, format="edges", columns=["nurse", "saw"])
    <Network n_people=3 n_contacts=2>
    """
    network = read(path, Request(format, columns, header, encoding, weight, missing, sheet, member))
    if dropped := network.reading.dropped:
        _checks.warn(f"{network.reading.path}: dropped {'; '.join(dropped)}", ReadingWarning)
    return network


def read(path: Any, request: Request) -> Network:
    """The same without the warning, for a caller who shows the reading."""
    if not (is_frame(path) or isinstance(path, str | os.PathLike)):
        raise ValueError(
            f"path must be a path or a DataFrame of pandas or Polars, got {type(path).__name__}"
        )
    name, notes, encoding = "the DataFrame" if is_frame(path) else os.fspath(path), Notes(), ""
    try:
        if is_frame(path):
            network, format = _read_frame(path, request, notes)
        else:
            network, format, encoding = _read_file(Path(name).expanduser(), request, notes)
    except ReadingDoubt as doubt:
        raise ReadingDoubt(f"{name}: {doubt}") from None
    except Unreadable as error:
        raise ValueError(f"{name}: {error}") from None
    except MemoryError:
        raise MemoryError(f"{name}: the memory ran out while reading it") from None
    details, dropped = (tuple(dict.fromkeys(said)) for said in (notes.details, notes.dropped))
    network.reading = Reading(name, format, encoding, details, dropped)
    return network


def _read_frame(frame: Any, request: Request, notes: Notes) -> tuple[Network, str]:
    if request.encoding or request.sheet or request.member or request.format not in (None, *TABLES):
        raise Unreadable("it is a table, so the options and formats for files do not apply")
    return _tables.read(*_frame.as_table(frame, request), None, request, notes)


def _read_file(path: Path, request: Request, notes: Notes) -> tuple[Network, str, str]:
    """The network, the format, and the encoding, which is empty for a workbook."""
    data, name, nodes, from_archive = _archive.unpack(path, request, notes)
    if is_sheet := _workbook.is_workbook(data):
        data, encoding, declared = _workbook.as_csv(data, request, notes), "", None
    elif _archive.is_packed(data):
        raise Unreadable("only one layer of gzip, bzip2, xz, zip or tar is read; unpack it first")
    elif request.sheet is not None:
        raise Unreadable(f"{request.spell(sheet=...)} is for a workbook, and this is none")
    else:
        data, encoding = _text.decode(data, request)
        notes.loading["encoding"] = encoding
        declared = _declared_format(data, name)
    format = request.format or declared
    if format in MATRICES and _matrix_market.BANNER.match(data):
        format = "matrix-market"
    if from_archive:
        request = replace(request, member=None)
    if request.member is not None and format != "pajek":
        option = request.spell(member=...)
        raise Unreadable(f"{option} is for an archive or a Pajek project, and this is neither")
    _limits.check_cost(data, format, path.stat().st_size or len(data))  # a pipe states no size
    if format is not None and format in _DOCUMENTS:
        if request.columns or request.header or request.codes:
            options = request.spell(columns=..., header=..., missing=...)
            raise Unreadable(f"the options {options} are for tables, and this file is {format}")
        return _DOCUMENTS[format](data, request, notes), format, encoding
    parse = _delimited.parse_sheet if is_sheet else _delimited.parse
    cells, header = parse(data, notes)
    del data  # it is as large as the table
    network, format = _tables.read(cells, header, declared, request, notes)
    if nodes:
        cells, _ = _delimited.parse(_text.decode(nodes, request)[0], Notes())
        network = _tables.with_nodes(network, cells, request, notes)
    return network, format, encoding


def _declared_format(data: bytes, name: str) -> str | None:
    """The format that a file's opening or name announces."""
    opening = data[: 2**16]
    for format, pattern in _OPENINGS.items():
        if pattern.match(opening):
            return "xgi" if format == "hif" and _hif.is_xgi(data) else format
    # Either of KONECT's two modes may be the people.
    return None if _KONECT_TWO_MODES.match(opening) else _SUFFIXES.get(Path(name).suffix.lower())
