"""Numbering the cells of a text by sorting them.

A dictionary of a million labels outgrows the processor's cache, and each look-up then waits
for memory several times. So a short cell is treated as the integer that its bytes spell.
"""

from collections import defaultdict
from itertools import count

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Keys = NDArray[np.uint64]

_KEY_BYTES = 8
_MASKS = np.array([256**size - 1 for size in range(_KEY_BYTES + 1)], dtype=np.uint64)
_CHUNK = 2**18


class CellKeys:
    """One integer for each distinct text, with 0 for the empty one.

    A long cell's key is 256 times its serial number. No short cell has such a key, as text
    has no zero bytes.
    """

    def __init__(self) -> None:
        self._long: defaultdict[bytes, int] = defaultdict(count(256, 256).__next__)

    def of(self, data: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> Keys:
        """The keys of the cells ``data[start:end]``."""
        windows = np.ndarray(len(data), "<u8", data + bytes(_KEY_BYTES), strides=(1,))
        keys: Keys = windows[starts] & _MASKS[np.minimum(ends - starts, _KEY_BYTES)]
        long = ends - starts > _KEY_BYTES
        spans = zip(starts[long].tolist(), ends[long].tolist(), strict=True)
        keys[long] = [self._long[data[start:end]] for start, end in spans]
        return keys

    def number(self, keys: Keys) -> tuple[list[str], Indices]:
        """The empty text and then the others as they first appear, and each key's place there."""
        distinct = np.append(keys, np.uint64(0))
        distinct.sort()
        distinct = distinct[np.append(True, distinct[1:] != distinct[:-1])]
        ranks = np.empty(len(keys), dtype=np.int32)
        first_seen = np.full(len(distinct), len(keys))
        for start in range(0, len(keys), _CHUNK):
            # Searching in ascending order keeps to the cache.
            positions = start + keys[start : start + _CHUNK].argsort()
            ranks[positions] = found = distinct.searchsorted(keys[positions])
            np.minimum.at(first_seen, found, positions)
        first_seen[0] = -1
        order = first_seen.argsort()
        spelt, long = distinct[order].astype("<u8"), [b"", *self._long]
        cells = spelt.view("S8").tolist()
        for place in np.flatnonzero(spelt % 256 == 0).tolist():
            cells[place] = long[int(spelt[place]) // 256]
        return list(map(bytes.decode, cells)), order.argsort().astype(np.int32)[ranks]
