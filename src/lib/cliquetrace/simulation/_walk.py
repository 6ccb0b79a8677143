"""List the contacts of a block of people, with or without groups in between.

A loop over each person's contacts waits for memory, and mispredicts where each list ends.
Here a whole block's lists are requested first and then copied end to end, so that the models
run one flat loop over links. A pair that shares several groups is listed once for each; since
a link's draw depends on its two ends alone, the repeats change nothing.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cliquetrace._jit import LANE, copy_lane, fill_lane, prefetch, routine
from cliquetrace._random import Word
from cliquetrace.networks._network import Network
from cliquetrace.networks._rows import Indices, Rows

Flags: TypeAlias = NDArray[np.uint8]

#: Unsigned counters spare numba's test for negative indices. Adding a signed 1 would undo that.
ZERO, ONE = np.uint64(0), np.uint64(1)

#: Manners of walking, from the weakest. A group remembers the strongest that has visited it.
PASSING, EXHAUSTING, QUARANTINING = np.uint8(0), np.uint8(1), np.uint8(3)

_BLOCK = 128
_BLOCK_LINKS = 2**21


class Walk(NamedTuple):
    """A network, and one thread's buffers for walking it."""

    people: Rows
    groups: Rows
    through_groups: bool
    block: int
    sources: Indices
    targets: Indices
    visits: Indices
    visitors: Indices
    begins: Indices
    lengths: Indices
    closed: Flags
    closed_list: Indices
    n_closed: NDArray[np.uint64]


def new_walk(network: Network) -> Walk:
    people, groups, reach = network._route
    block = min(max(_BLOCK_LINKS // reach, 1), _BLOCK)
    n_groups = 0 if groups is None else groups.n_rows
    sources, targets, visits, visitors, begins, lengths = np.empty(
        (6, block * reach + LANE), dtype=np.uint32
    )
    return Walk(
        people,
        people if groups is None else groups,
        groups is not None,
        block,
        sources,
        targets,
        visits,
        visitors,
        begins,
        lengths,
        closed=np.zeros(n_groups, dtype=np.uint8),
        closed_list=np.empty(n_groups + 1, dtype=np.uint32),
        n_closed=np.zeros(1, dtype=np.uint64),
    )


@routine
def list_links(walk: Walk, block: Indices, manner: Word) -> Word:
    """Fill ``walk.sources`` and ``walk.targets``, source by source, and return their length.

    A link may lead back to its source. An EXHAUSTING walk leaves nobody susceptible in the
    groups that it visits, and a QUARANTINING one leaves nobody free, so neither visits twice.
    """
    if not walk.through_groups:
        return _expand(walk, walk.people, block, block, walk.targets, walk.sources)
    count = _expand(walk, walk.people, block, block, walk.visits, walk.visitors)
    count = _keep_open(walk, count, manner)
    return _expand(
        walk, walk.groups, walk.visits[:count], walk.visitors, walk.targets, walk.sources
    )


@routine
def reopen_groups(walk: Walk) -> None:
    clear(walk.closed, walk.closed_list[: walk.n_closed[0]])
    walk.n_closed[0] = 0


@routine
def clear(flags: Flags, touched: Indices) -> None:
    """Zero the flags at the cost of what was touched, or in one sweep when that is cheaper."""
    if len(touched) > len(flags) // 32:
        for index in range(len(flags)):
            flags[index] = 0
    else:
        for place in touched:
            flags[place] = 0


@routine
def _expand(
    walk: Walk, rows: Rows, chosen: Indices, owners: Indices, items: Indices, item_owners: Indices
) -> Word:
    """Copy the chosen rows end to end into ``items``, each item beside its row's owner."""
    start, source, begins, lengths = rows.start, rows.items, walk.begins, walk.lengths
    for row in chosen:
        prefetch(start, row)
    for index in range(len(chosen)):
        begin, end = start[chosen[index]], start[chosen[index] + ONE]
        prefetch(source, begin)
        prefetch(source, begin + np.uint64(LANE - 1))
        begins[index], lengths[index] = begin, end - begin
    count = ZERO
    for index in range(len(chosen)):
        # A whole lane is copied whatever the row's length: the next row overwrites the excess.
        copied = ZERO
        while True:
            copy_lane(items, count + copied, source, begins[index] + copied)
            fill_lane(item_owners, count + copied, owners[index])
            copied += np.uint64(LANE)
            if copied >= lengths[index]:
                break
        count += lengths[index]
    return count


@routine
def _keep_open(walk: Walk, count: Word, manner: Word) -> Word:
    """Drop the visits to groups in which this walk can change nothing."""
    visits, visitors, closed = walk.visits, walk.visitors, walk.closed
    n_closed = walk.n_closed[0]
    if manner == PASSING and n_closed == 0:
        return count
    spent = np.uint8(manner | EXHAUSTING)
    for group in visits[:count]:
        prefetch(closed, group)
    kept = ZERO
    for index in range(count):
        group = visits[index]
        flags = closed[group]
        # Branch-free pushes: always write, and advance only if the entry counts.
        visits[kept], visitors[kept] = group, visitors[index]
        kept += np.uint64(flags < spent)
        walk.closed_list[n_closed] = group
        n_closed += np.uint64((flags == 0) & (manner != PASSING))
        closed[group] = flags | manner
    walk.n_closed[0] = n_closed
    return kept
