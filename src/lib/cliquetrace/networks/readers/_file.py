"""A file, unpacked and decoded, with the format that it declares."""

import re
from dataclasses import dataclass
from pathlib import Path

from cliquetrace.networks._formats import MATRICES
from cliquetrace.networks.readers import (
    _archive,
    _delimited,
    _hif,
    _limits,
    _matrix_market,
    _text,
    _workbook,
)
from cliquetrace.networks.readers._cells import Cells
from cliquetrace.networks.readers._columns import Header
from cliquetrace.networks.readers._reading import Notes, Unreadable
from cliquetrace.networks.readers._request import Request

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


@dataclass
class File:
    data: bytes
    #: Empty for a workbook, whose `data` are the CSV of one sheet.
    encoding: str
    declared: str | None
    #: That of the options, or else the declared one.
    format: str | None
    #: The network to take from a Pajek project.
    member: str | None
    #: The table of nodes that came with a table of edges.
    nodes: bytes | None

    def take_table(self, notes: Notes) -> tuple[Cells, Header]:
        """Split the text, and let go of it, since it is as large as the table."""
        data, self.data = self.data, b""
        return (_delimited.parse if self.encoding else _delimited.parse_sheet)(data, notes)


def opened(path: Path, request: Request, notes: Notes) -> File:
    data, name, nodes, from_archive = _archive.unpack(path, request, notes)
    if _workbook.is_workbook(data):
        data, encoding, declared = _workbook.as_csv(data, request, notes), "", None
    elif _archive.is_packed(data):
        raise Unreadable("only one layer of gzip, bzip2, xz, zip or tar is read; unpack it first")
    elif request.sheet is not None:
        raise Unreadable(f"{request.spell(sheet=...)} is for a workbook, and this is none")
    else:
        data, encoding = _text.decode(data, request)
        declared = _declared_format(data, name)
    format = request.format or declared
    if format in MATRICES and _matrix_market.BANNER.match(data):
        format = "matrix-market"
    member = None if from_archive else request.member
    if member is not None and format != "pajek":
        option = request.spell(member=...)
        raise Unreadable(f"{option} is for an archive or a Pajek project, and this is neither")
    _limits.check_cost(data, format, path.stat().st_size or len(data))  # a pipe states no size
    return File(data, encoding, declared, format, member, nodes)


def _declared_format(data: bytes, name: str) -> str | None:
    """The format that a file's opening or name announces."""
    opening = data[: 2**16]
    for format, pattern in _OPENINGS.items():
        if pattern.match(opening):
            return "xgi" if format == "hif" and _hif.is_xgi(data) else format
    # Either of KONECT's two modes may be the people.
    return None if _KONECT_TWO_MODES.match(opening) else _SUFFIXES.get(Path(name).suffix.lower())
