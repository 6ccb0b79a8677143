"""One sheet of an xlsx workbook, read by openpyxl and handed on as the text of a CSV file."""

import csv
import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from cliquetrace.networks.readers import _archive, _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted
from cliquetrace.networks.readers._request import Request
from cliquetrace.networks.readers._values import text_of

#: Stands for a formula that a program wrote without working it out. It may be in an unused column.
UNCOMPUTED = "(a formula with no value)"
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<row [^>]*hidden="(1|true)"')
_OTHER_KIND = 'of spreadsheets, only xlsx is read; save it again as "Excel Workbook" or as CSV'
_BYTES_PER_CELL = 200


def is_workbook(raw: bytes) -> bool:
    """Whether this is a file of Excel, old or new, or of OpenDocument."""
    if raw.startswith(_archive.ZIP):
        return raw[30:38] == b"mimetype" or b"[Content_Types].xml" in raw
    return raw.startswith(b"\xd0\xcf\x11\xe0")


def as_csv(raw: bytes, request: Request, notes: Notes) -> bytes:
    import openpyxl

    if not raw.startswith(_archive.ZIP):
        raise Unreadable(_OTHER_KIND)
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings(action="ignore"):
            _check_parts(archive)
            # The ordinary mode makes an object of every empty cell up to the last formatted one.
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheet = _pick(book.worksheets, request)
            xml = archive.read(sheet._worksheet_path)
            rows = _rows(sheet, xml)
    except (MemoryError, Unreadable):
        raise
    except Exception as error:  # openpyxl lets errors of many kinds out of a faulty file
        raise Unreadable(f"the workbook is damaged ({quoted(error)})") from None
    hidden = ", with its hidden rows" if _HIDDEN.search(xml) else ""
    notes.details.append(f"sheet {quoted(sheet.title)}{hidden}")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    width = max(map(max, rows.values()), default=0)
    for number in range(1, max(rows, default=0) + 1):
        cells = rows.get(number, {})
        # One empty cell stands for all that follow, so a far-off value does not pad every row.
        end = min(max(cells, default=-1) + 1, width)
        writer.writerow(cells.get(column, "") for column in range(1, end + 1))
    return text.getvalue().encode()


def _check_parts(archive: zipfile.ZipFile) -> None:
    if "xl/workbook.xml" not in archive.namelist():
        raise Unreadable(_OTHER_KIND)
    _limits.check_size(sum(entry.file_size for entry in archive.infolist()))
    for xml in (archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
        if b"<!ENTITY" in xml:
            raise Unreadable("it declares XML entities, which are not expanded")
        if b'xmlns="http://purl.oclc.org/ooxml/spreadsheetml' in xml:
            raise Unreadable(f"it was saved as Strict Open XML; {_OTHER_KIND}")
        _limits.check_memory(_BYTES_PER_CELL * xml.count(b"<c "))


def _pick(sheets: list[Any], request: Request) -> Any:
    def is_filled(sheet: Any) -> bool:
        values = (value for row in sheet.values for value in row if value is not None)
        return len(list(islice(values, 2))) == 2

    for sheet in sheets:
        sheet.reset_dimensions()  # the stated size may be wrong, or count formatted cells
        if sheet.title == request.sheet:
            return sheet
    filled = list(filter(is_filled, sheets)) or sheets[:1]
    if request.sheet is None and len(filled) == 1:
        return filled[0]
    fault = f"no sheet {quoted(request.sheet)}" if request.sheet else f"{len(filled)} sheets"
    choices = " or ".join(request.spell(sheet=sheet.title) for sheet in filled)
    raise Unreadable(f"the workbook has {fault}; give {choices}")


def _rows(sheet: Any, xml: bytes) -> dict[int, dict[int, str]]:
    """The text of each cell that holds anything, by its row and its column."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    rows: dict[int, dict[int, str]] = {}
    for cell in (cell for row in sheet.rows for cell in row if cell.value is not None):
        text = " ".join(text_of(cell.value).splitlines())
        # The number 7 in the format 000 is the label 007.
        if cell.data_type == "n" and text.isdecimal() and not cell.number_format.strip("0"):
            text = text.zfill(len(cell.number_format))
        rows.setdefault(cell.row, {})[cell.column] = text
    for address in _UNCOMPUTED.findall(xml):
        row, column = coordinate_to_tuple(address.decode())
        rows.setdefault(row, {})[column] = UNCOMPUTED
    # A cell merged downwards stands for each of its rows.
    last = max(rows, default=0)
    for span in _MERGED.findall(xml):
        column, top, _, bottom = range_boundaries(span.decode())
        if text := rows.get(top, {}).get(column, ""):
            for row in range(top + 1, min(bottom, last) + 1):
                rows.setdefault(row, {})[column] = text
    return rows
