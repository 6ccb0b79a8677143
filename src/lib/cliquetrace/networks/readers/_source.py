"""From a file on disk to plain text: the one place that unpacks and decodes."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from cliquetrace.networks.readers import _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]+)")
_CONTROL_BYTES = bytes([*range(9), *range(14, 32)])
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# Western words have an accent here and there; other scripts are runs of high bytes.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")
_WORKBOOK = "it is a spreadsheet workbook; save the sheet as CSV"


@dataclass(frozen=True)
class Source:
    """A file's text as UTF-8, with no mark and with line feeds for line ends."""

    data: bytes
    suffix: str
    encoding: str
    #: The size on disk; for a pipe, that of the text.
    file_bytes: int


def load(path: Path, encoding: str | None, notes: Notes) -> Source:
    """Unpack and decode a file, going by its content rather than its name."""
    try:
        raw, name = _unpack(path, notes)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise Unreadable(f"the archive is damaged or cut short ({error})") from None
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable(_WORKBOOK)
    if raw.startswith((b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"BZh91AY", b"7z\xbc\xaf")):
        raise Unreadable("only one layer of gzip or zip is read; unpack the file first")
    data, encoding = _decode(raw, encoding)
    # Marks also turn up inside files that were joined together; DOS ended files with ^Z.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    controls = [position for byte in _CONTROL_BYTES if (position := data.find(byte)) >= 0]
    if controls:
        raise Unreadable(
            f"line {_line_at(data, min(controls))} has a control character, so this is not "
            "text, or it needs another encoding="
        )
    if not data or data.isspace():
        raise Unreadable("line 1: the file is empty")
    return Source(
        data, PurePosixPath(name).suffix.lower(), encoding, path.stat().st_size or len(data)
    )


def lines_of(data: bytes) -> Iterator[str]:
    """The lines of a text, each within the limit."""
    for number, line in enumerate(io.BytesIO(data), 1):
        _limits.check_line(number, len(line))
        yield line.decode()


def _line_at(data: bytes, position: int) -> int:
    """The number of the line that holds a byte."""
    return data.count(b"\n", 0, position) + 1


def _unpack(path: Path, notes: Notes) -> tuple[bytes, str]:
    with path.open("rb") as file:
        magic = file.peek(4)[:4]
        if magic.startswith(b"\x1f\x8b"):
            notes.details.append("unpacked from gzip")
            return _gunzip(file), re.sub(r"(?i)\.gz$", "", path.name)
        if magic in (b"PK\x03\x04", b"PK\x05\x06"):
            return _unzip(file, notes)
        _check_size(path.stat().st_size)
        pieces, size = [], 0
        while piece := file.read(2**24):  # a pipe states no size
            pieces.append(piece)
            _check_size(size := size + len(piece))
        return b"".join(pieces), path.name


def _gunzip(file: IO[bytes]) -> bytes:
    with gzip.open(file) as stream:
        # Measure first and keep nothing, so that refusing a file takes no memory.
        _check_size(stream.seek(_limits.UNPACKED_BYTES + 1))
        stream.seek(0)
        return stream.read()


def _unzip(file: IO[bytes], notes: Notes) -> tuple[bytes, str]:
    with zipfile.ZipFile(file) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            raise Unreadable(_WORKBOOK)
        members = [member for member in archive.infolist() if not _is_side_file(member)]
        if len(members) != 1:
            names = ", ".join(quoted(member.filename) for member in members[:5])
            held = f"{len(members)}: {names}" if members else "none"
            raise Unreadable(f"the zip must hold exactly one file, and it holds {held}")
        (member,) = members
        _check_size(member.file_size)
        notes.details.append(f"unpacked {quoted(member.filename)} from the zip")
        try:
            with archive.open(member) as stream:
                return stream.read(member.file_size + 1), member.filename
        except RuntimeError:
            raise Unreadable(
                "the zip has a password or an unusual compression; unpack it first"
            ) from None


def _is_side_file(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    return (
        member.is_dir()
        or "__MACOSX" in path.parts
        or path.name.startswith("._")
        or path.name in (".DS_Store", "Thumbs.db", "desktop.ini")
    )


def _check_size(size: int) -> None:
    if size > _limits.UNPACKED_BYTES:
        raise Unreadable(f"its unpacked size is over the limit of {_limits.UNPACKED_BYTES:,} bytes")
    _limits.check_memory(_limits.COPIES * size)


def _decode(raw: bytes, encoding: str | None) -> tuple[bytes, str]:
    encoding = encoding or _marked_encoding(raw) or _unmarked_encoding(raw)
    try:
        return raw.decode(encoding).encode(), encoding
    except LookupError:
        raise Unreadable(f"encoding={encoding!r} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        before = raw[: error.start].decode(encoding, "replace").encode()
        line = len((before + b".").splitlines())
        raise Unreadable(
            f"line {line} is not valid {encoding}; name the file's encoding with encoding="
        ) from None


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero half of every ASCII character.
    start = raw[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = _XML_ENCODING.match(start)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _unmarked_encoding(raw: bytes) -> str:
    try:
        raw.decode()
    except UnicodeDecodeError:
        # Damaged UTF-8, or another script, would pass for Windows-1252 with garbled names.
        # Keeping to UTF-8 makes the decoder stop at the first bad line.
        if not (_UTF8_LETTER.search(raw) or _OTHER_SCRIPT.search(raw)):
            return "windows-1252"
    return "utf-8"
