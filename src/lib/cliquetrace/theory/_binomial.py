"""Independent chances for each member of a group, as tables indexed by their number."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import binom

from cliquetrace.networks._distributions import Floats


@lru_cache(maxsize=32)
def pascal(largest: int) -> Floats:
    """Binomial coefficients [n, k], up to n = `largest`."""
    count = np.arange(largest + 1)
    table: Floats = binom(count[:, None], count)
    return table


def thinning(largest: int, keep: ArrayLike, lose: ArrayLike | None = None) -> Floats:
    """Chance [..., n, k] that k of n people are kept, up to n = `largest`.

    `lose` is 1 - `keep`. Give it where it may be too small to survive that subtraction.
    """
    keep = np.asarray(keep, dtype=np.float64)
    lose = 1 - keep if lose is None else np.asarray(lose, dtype=np.float64)
    count = np.arange(largest + 1)
    lost = np.maximum(count[:, None] - count, 0)
    all_kept, all_lost = keep[..., None] ** count, lose[..., None] ** count
    table: Floats = pascal(largest) * all_kept[..., None, :] * all_lost[..., lost]
    return table


def any_of(largest: int, chance: float) -> Floats:
    """1 - (1 - chance)**k for k up to `largest`, without losing the digits of a small chance."""
    earlier = np.cumsum((1 - chance) ** np.arange(largest))
    return np.concatenate([[0.0], np.minimum(chance * earlier, 1.0)])
