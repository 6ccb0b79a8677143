"""`read_network`: hands a file or a DataFrame to the module for its format."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cliquetrace import _checks
from cliquetrace.networks._formats import TABLES
from cliquetrace.networks._labels import is_frame
from cliquetrace.networks._network import Network
from cliquetrace.networks._notices import ReadingDoubt, ReadingWarning
from cliquetrace.networks.readers import (
    _delimited,
    _frame,
    _gml,
    _hif,
    _matrix_market,
    _pajek,
    _tables,
    _text,
    _xml,
)
from cliquetrace.networks.readers._file import File, opened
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
    warn_of(network.reading.dropped, network.reading.path)
    return network


def read(path: Any, request: Request) -> Network:
    """The same without the warning, for a caller who shows the reading."""
    if not (is_frame(path) or isinstance(path, str | os.PathLike)):
        raise ValueError(
            f"path must be a path or a DataFrame of pandas or Polars, got {type(path).__name__}"
        )
    name, notes, encoding = "the DataFrame" if is_frame(path) else os.fspath(path), Notes(), ""
    with naming(name):
        if is_frame(path):
            network, format = _read_frame(path, request, notes)
        else:
            file = opened(Path(name).expanduser(), request, notes)
            network, format = _read_file(file, request, notes)
            encoding = file.encoding
    details, dropped = (tuple(dict.fromkeys(said)) for said in (notes.details, notes.dropped))
    network.reading = Reading(name, format, encoding, details, dropped)
    return network


def warn_of(dropped: Sequence[str], name: str) -> None:
    if dropped:
        _checks.warn(f"{name}: dropped {'; '.join(dropped)}", ReadingWarning)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of what goes wrong."""
    try:
        yield
    except ReadingDoubt as doubt:
        raise ReadingDoubt(f"{name}: {doubt}") from None
    except Unreadable as error:
        raise ValueError(f"{name}: {error}") from None
    except MemoryError:
        raise MemoryError(f"{name}: the memory ran out while reading it") from None


def _read_frame(frame: Any, request: Request, notes: Notes) -> tuple[Network, str]:
    if request.encoding or request.sheet or request.member or request.format not in (None, *TABLES):
        raise Unreadable("it is a table, so the options and formats for files do not apply")
    return _tables.read(*_frame.as_table(frame, request), None, request, notes)


def _read_file(file: File, request: Request, notes: Notes) -> tuple[Network, str]:
    if file.format is not None and file.format in _DOCUMENTS:
        if request.columns or request.header or request.codes:
            options = request.spell(columns=..., header=..., missing=...)
            raise Unreadable(f"the options {options} are for tables, and this is {file.format}")
        request = replace(request, member=file.member)
        return _DOCUMENTS[file.format](file.data, request, notes), file.format
    cells, header = file.take_table(notes)
    network, format = _tables.read(cells, header, file.declared, request, notes)
    if file.nodes:
        cells, _ = _delimited.parse(_text.decode(file.nodes, request)[0], Notes())
        network = _tables.with_nodes(network, cells, request, notes)
    return network, format
