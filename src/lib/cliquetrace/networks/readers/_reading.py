"""The record of how a file was understood."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice


class Unreadable(ValueError):
    """A fault in a file. `read_network` puts the file's name in front."""


class Unclear(Exception):
    """Why it is not clear what a table's columns are. `_tables.read` then shows them and asks."""


@dataclass(frozen=True)
class Reading:
    """How `read_network` understood a file. ``str()`` gives it in words.

    Attributes
    ----------
    path : str
        The file.
    format : str
        The value of the `format` option that was given, or that the file declares.
    encoding : str
        The encoding of the text; empty for a workbook or a DataFrame.
    details : tuple of str
        The packing, separator, header, columns used and records merged.
    dropped : tuple of str
        What the file holds and the network does not.
    """

    path: str
    format: str
    encoding: str
    details: tuple[str, ...]
    dropped: tuple[str, ...]

    def __str__(self) -> str:
        lines = [f"Read {self.path} as {self.format}{f' ({self.encoding})' * bool(self.encoding)}."]
        lines += [f"  {detail}" for detail in self.details]
        lines.append(f"  dropped: {'; '.join(self.dropped) or 'nothing'}")
        return "\n".join(lines)


@dataclass
class Notes:
    """What the stages of a reader have to say, on its way into a `Reading`."""

    details: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)


def quoted(value: object) -> str:
    """A value from a file, short enough and safe to print in a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(values: Iterable[object], most: int = 12) -> str:
    """The first few of some values, for a message."""
    shown = [quoted(value) for value in islice(values, most + 1)]
    return ", ".join(shown[:most] + ["..."] * (len(shown) > most))
