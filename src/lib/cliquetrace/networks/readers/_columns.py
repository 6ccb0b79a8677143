"""A table's columns, as options and messages name them."""

from dataclasses import dataclass, field
from functools import cached_property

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

    def width(self, filled: list[int]) -> int:
        """The number of columns up to the last that has a name or is filled."""
        return max(filled + [k for k, name in enumerate(self.names) if name]) + 1

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def key(self, column: int) -> Key:
        """A column as the options take it."""
        name = self.name(column)
        is_its_own = name and [self.names[k] for k in self._called(name)].count(name) == 1
        return name if is_its_own else column - self.index_width

    def describe(self, *columns: int) -> str:
        return f"column{'s' * (len(columns) > 1)} {listed(map(self.key, columns))}"

    def position(self, key: Key) -> int:
        """The column that an option names."""
        if isinstance(key, str):
            alike = self._called(key)
            matches = [k for k in alike if self.names[k] == key] or alike
            if len(matches) == 1:
                return matches[0]
            if matches or not key.isdecimal():
                names = listed(self.names, 50) or "none, so give a position from 0"
                fault = f"{len(matches) or 'no'} columns are named {quoted(key)}"
                raise Unreadable(f"{fault}; the names are {names}")
        if int(key) > (last := self.n_columns - 1 - self.index_width):
            raise Unreadable(f"there is no column {key}: they run from 0 to {last}")
        return int(key) + self.index_width

    def _called(self, name: str) -> list[int]:
        """The columns that have this name, in any letter case."""
        return self._by_name.get(name.strip().casefold(), [])

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            columns.setdefault(name.casefold(), []).append(column)
        return columns
