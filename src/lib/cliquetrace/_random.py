"""Random numbers for the kernels: SplitMix64, addressed by position.

Steele, Lea and Flood, Fast splittable pseudorandom number generators, OOPSLA 2014. Output n of
a stream is a hash of its key and n, and any output can serve as the key of a new stream. So a
kernel asks for "the draw of this link in this run", in any order and as often as it likes.
"""

from typing import Any, TypeAlias

import numpy as np

from cliquetrace._jit import routine

Seed: TypeAlias = int | np.integer[Any] | np.random.SeedSequence | np.random.Generator | None
#: An unsigned integer inside compiled code, where numba rather than mypy settles its type.
Word: TypeAlias = Any

GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)
_HALF = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)

#: The threshold of an event that always happens.
CERTAIN = 2**63


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number of at least 0, a NumPy Generator or None, got {rng!r}"
        ) from None


def new_key(rng: Seed) -> np.uint64:
    return generator(rng).integers(2**64, dtype=np.uint64)


def threshold(probability: float) -> np.uint64:
    """The integer below which a ``chance`` falls with this probability."""
    return np.uint64(int(probability * CERTAIN))


@routine
def draw(key: Word, position: Word) -> Word:
    """64 random bits: the output at ``position`` of the stream ``key``."""
    bits = key + (np.uint64(position) + np.uint64(1)) * GOLDEN_GAMMA
    bits = (bits ^ (bits >> np.uint64(30))) * FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


@routine
def chance(key: Word, position: Word) -> Word:
    """A draw to compare with a ``threshold``. It has 63 bits, so that certainty has a value."""
    return draw(key, position) >> np.uint64(1)


@routine
def link_position(source: Word, target: Word) -> Word:
    """Where a directed link draws. Meeting a contact again in another group repeats the draw."""
    return (np.uint64(source) << _HALF) | np.uint64(target)


@routine
def link_chance(key: Word, source: Word, target: Word) -> Word:
    return chance(key, link_position(source, target))


@routine
def below(key: Word, position: Word, limit: Word) -> Word:
    """A uniform integer in [0, limit), for limits up to 2**32: the top of a 96-bit product."""
    bits, scale = draw(key, position), np.uint64(limit)
    return ((bits >> _HALF) * scale + (((bits & _LOW_HALF) * scale) >> _HALF)) >> _HALF
