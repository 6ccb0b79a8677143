"""A table's columns, as options and messages name them."""

from dataclasses import dataclass, field

from cliquetrace.networks.readers._reading import Unreadable, listed, quoted
from cliquetrace.networks.readers._request import Key


@dataclass(frozen=True)
class Header:
    """What is known of a table besides its cells."""

    #: Empty if the table has no header.
    names: list[str] = field(default_factory=list)
    #: The first columns may be a DataFrame's index, which positions do not count.
    index_width: int = 0
    #: Empty for a DataFrame.
    separator: str = ""
    comments: dict[int, str] = field(default_factory=dict)
    #: Known once the title is off, which may be wider than the table.
    n_columns: int = 0

    @property
    def is_of_frame(self) -> bool:
        return not self.separator

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def key(self, column: int) -> Key:
        """A column as the options take it."""
        name = self.name(column)
        return name if name and self.names.count(name) == 1 else column - self.index_width

    def describe(self, *columns: int) -> str:
        return f"column{'s' * (len(columns) > 1)} {listed(map(self.key, columns))}"

    def position(self, key: Key) -> int:
        """The column that an option names."""
        if isinstance(key, str):
            loosely = key.strip().casefold()
            matches = [k for k, name in enumerate(self.names) if name == key]
            matches = matches or [k for k, n in enumerate(self.names) if n.casefold() == loosely]
            if len(matches) == 1:
                return matches[0]
            if matches or not key.isdecimal():
                names = listed(self.names, 50) or "none, so give a position from 0"
                fault = f"{len(matches) or 'no'} columns are named {quoted(key)}"
                raise Unreadable(f"{fault}; the names are {names}")
        if int(key) > (last := self.n_columns - 1 - self.index_width):
            raise Unreadable(f"there is no column {key}: they run from 0 to {last}")
        return int(key) + self.index_width
