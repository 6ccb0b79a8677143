"""Coins for links and people, which fall alike for one run and for a word of runs.

These draws are most of a kernel's arithmetic, so four consecutive runs share each. A run takes 16
of its bits as the top of a 63-bit chance. Only if they tie with the threshold's, once in 65,536
times, does it draw the other 47 from a stream of its own.

A link's coin lies at the position of its two ends, and a person's at that of the link to themself,
which infects nobody. Each has a coin for every ``toss``, a number that the model chooses.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cliquetrace._jit import routine
from cliquetrace._lanes import LANE, compare_quarters
from cliquetrace._random import Word, draw, link_position
from cliquetrace.networks._rows import Indices

SHARING = 4
_SHARING, _ONE = np.uint64(SHARING), np.uint64(1)
_TOP_BITS, _TOP = np.uint64(16), np.uint64(2**16 - 1)
_REST_BITS, _REST = np.uint64(47), np.uint64(2**47 - 1)
# Where the keys lie in a seed's stream, far beyond those of the runs themselves.
_SHARED_KEYS, _OWN_KEYS = np.uint64(2**62), np.uint64(2**63)


class Coins(NamedTuple):
    """One thread's coins."""

    #: The seed's key, and the number of the run under way or of the first in its word.
    run: NDArray[np.uint64]
    shared_keys: NDArray[np.uint64]


def new_coins() -> Coins:
    # The padding keeps two threads' entries off one cache line.
    room = np.zeros(18 + LANE, dtype=np.uint64)
    return Coins(room[8:10], room[10 : 10 + LANE])


@routine
def _shared_key(seed: Word, run: Word, toss: Word) -> Word:
    return draw(draw(seed, _SHARED_KEYS + run // _SHARING), toss)


@routine
def _wins_tie(seed: Word, run: Word, toss: Word, position: Word, threshold: Word) -> Word:
    return draw(draw(draw(seed, _OWN_KEYS + run), toss), position) & _REST < threshold & _REST


@routine
def toss_flags(
    coins: Coins,
    toss: Word,
    threshold: Word,
    sources: Indices,
    targets: Indices,
    count: Word,
    flags: Indices,
) -> None:
    """Flag each link with the probability of ``threshold``, in one run."""
    seed, run = coins.run[0], coins.run[1]
    key, shift = _shared_key(seed, run, toss), run % _SHARING * _TOP_BITS
    top, ties = threshold >> _REST_BITS, False
    # Without a branch, several links draw per instruction.
    for link in range(count):
        drawn = draw(key, link_position(sources[link], targets[link])) >> shift & _TOP
        flags[link] = drawn < top
        ties |= drawn == top
    for link in range(count if ties else np.uint64(0)):
        position = link_position(sources[link], targets[link])
        if draw(key, position) >> shift & _TOP == top:
            flags[link] = _wins_tie(seed, run, toss, position, threshold)


@routine
def toss_words(
    coins: Coins,
    toss: Word,
    threshold: Word,
    sources: Indices,
    targets: Indices,
    count: Word,
    words: NDArray[np.uint64],
) -> None:
    """The same with a bit for each run, as far as the runs that share 16 draws reach."""
    seed, skipped, top = coins.run[0], coins.run[1] % _SHARING, threshold >> _REST_BITS
    first_run, keys = coins.run[1] - skipped, coins.shared_keys
    for index in range(LANE):
        keys[index] = _shared_key(seed, first_run + _SHARING * np.uint64(index), toss)
    for link in range(count):
        position = link_position(sources[link], targets[link])
        word, ties = compare_quarters(keys, position, top)
        bit = np.uint64(0)
        while ties:
            if ties & _ONE and _wins_tie(seed, first_run + bit, toss, position, threshold):
                word |= _ONE << bit
            ties, bit = ties >> _ONE, bit + _ONE
        words[link] = (word if top <= _TOP else ~np.uint64(0)) >> skipped
