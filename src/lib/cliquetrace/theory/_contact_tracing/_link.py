"""One link under contact tracing, and the binomial draws that a group's chain is made of.

A link changes its target with probability T = 1 - (1 - p)(1 - α). The first link to do so leaves
the target infectious with probability σ = p(1 - α) / T, whichever link it is and whenever it acts.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln, xlogy

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Link:
    """What one link from an infectious to a susceptible person does."""

    transmission: float
    tracing: float

    @property
    def hits(self) -> float:
        """Probability T that the target is infected, traced or both."""
        return self.transmission + self.tracing * (1 - self.transmission)

    @property
    def misses(self) -> float:
        """Probability 1 - T, without the subtraction."""
        return (1 - self.transmission) * (1 - self.tracing)

    @property
    def infected_share(self) -> float:
        """Probability that someone who is hit is infected."""
        return self.transmission / self.hits if self.hits else 0.0

    @property
    def quarantined_share(self) -> float:
        """Probability that someone who is hit is quarantined."""
        return self.tracing / self.hits if self.hits else 0.0

    @property
    def spreader_share(self) -> float:
        """Probability σ that someone who is hit becomes infectious."""
        return self.infected_share * (1 - self.tracing)

    def would_spread(self, size: int) -> Array:
        """Entry ``[m, n]`` is the probability that n of m people would spread if they were hit."""
        return thinning(size, self.spreader_share, self.quarantined_share if self.hits else 1.0)

    def exposure(self, size: int) -> tuple[Array, Array]:
        """Probabilities of being hit, and of being missed, by 0 to ``size - 1`` links."""
        missed = np.power(self.misses, np.arange(size), dtype=np.float64)
        # A geometric sum keeps the digits that 1 - missed loses when T is tiny.
        hit = self.hits * np.concatenate(([0.0], np.cumsum(missed[:-1])))
        return np.minimum(hit, 1.0), missed


def thinning(size: int, keep: ArrayLike, lose: ArrayLike) -> Array:
    """Binomial matrices: entry ``[..., n, k]`` is the probability that k of n are kept.

    ``keep`` and ``lose`` add up to 1. Both are given, since either may be too small to recover
    from the other.
    """
    keep, lose = np.asarray(keep)[..., None, None], np.asarray(lose)[..., None, None]
    kept = np.arange(size)
    total = kept[:, None]
    lost = np.maximum(total - kept, 0)
    log_ways = gammaln(total + 1) - gammaln(kept + 1) - gammaln(lost + 1)
    log_ways[kept > total] = -np.inf
    matrices: Array = np.exp(log_ways + xlogy(kept, keep) + xlogy(kept, lose)[..., 0, lost])
    return matrices
