"""Between the labels that users give people and the indices that kernels use."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


class LabelIndex:
    """Numbers people in order of appearance, or by a given list to which all must belong."""

    def __init__(self, people: Iterable[Hashable] | None) -> None:
        self._closed = False
        self._numbers: dict[Hashable, int] = {}
        if people is not None:
            listed = _entries("people", people)
            for position, label in enumerate(listed):
                if self._number(label) != position:
                    raise ValueError(f"people lists {label!r} twice")
            self._closed = True

    def labels(self) -> tuple[Hashable, ...]:
        return tuple(self._numbers)

    def number_rows(
        self, name: str, rows: Iterable[Iterable[Hashable]]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The numbers of everybody in ``rows``, end to end, and the length of each row."""
        if isinstance(rows, dict):
            raise ValueError(f"{name} is a dict; pass its .values() or its .keys()")
        numbers: list[int] = []
        lengths = []
        for row in _entries(name, rows):
            labels = _entries(f"each of {name}", row)
            numbers.extend(map(self._number, labels))
            lengths.append(len(labels))
        return np.array(numbers, dtype=np.int64), np.array(lengths, dtype=np.int64)

    def _number(self, label: Hashable) -> int:
        try:
            return self._numbers[label]
        except KeyError:
            pass
        except TypeError:
            raise ValueError(f"a label must be hashable, got {label!r}") from None
        if label is None or label != label:
            raise ValueError(f"{label!r} marks a missing value, so it cannot be a label")
        if self._closed:
            raise ValueError(f"unknown label {label!r}: it is not among people")
        self._numbers[label] = len(self._numbers)
        return self._numbers[label]


def find_people(name: str, wanted: Iterable[Hashable], labels: Sequence[Hashable]) -> list[int]:
    """The indices of the people with the labels in the argument ``name``."""
    if isinstance(labels, range):
        # range.index is quick only for Python's own integers.
        entries = [int(w) if isinstance(w, np.integer) else w for w in _entries(name, wanted)]
        known = {w: w for w in entries if isinstance(w, int) and w in labels}
    else:
        entries = _entries(name, wanted)
        known = {label: index for index, label in enumerate(labels)}  # type: ignore[misc]
    found: dict[int, None] = {}
    for label in entries:
        if not isinstance(label, Hashable) or label not in known:
            raise ValueError(f"unknown label {label!r} in {name}: nobody in the network has it")
        if known[label] in found:
            raise ValueError(f"{name} lists {label!r} twice")
        found[known[label]] = None
    return list(found)


def _entries(name: str, collection: Any) -> list[Any]:
    # Iterating over a table or a text would give its column names or its letters.
    if hasattr(collection, "itertuples"):
        return list(collection.itertuples(index=False, name=None))
    if isinstance(collection, str | bytes) or not isinstance(collection, Iterable):
        raise ValueError(f"{name} must be a list or another collection, got {collection!r}")
    return list(collection.tolist() if isinstance(collection, np.ndarray) else collection)
