"""One link under contact tracing.

A link changes its target with probability T = 1 - (1 - p)(1 - α). The first link to do so leaves
the target infectious with probability σ = p(1 - α) / T, whichever link it is and whenever it acts.
"""

from dataclasses import dataclass

import numpy as np

from cliquetrace.networks._distributions import Floats
from cliquetrace.theory._binomial import any_of, thinning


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

    def would_spread(self, largest: int) -> Floats:
        """Entry ``[m, n]`` is the probability that n of m people would spread if they were hit."""
        return thinning(largest, self.spreader_share, self.quarantined_share if self.hits else 1.0)

    def exposure(self, largest: int) -> tuple[Floats, Floats]:
        """Probabilities of being hit, and of being missed, by 0 to ``largest`` links."""
        missed = np.power(self.misses, np.arange(largest + 1), dtype=np.float64)
        return any_of(largest, self.hits), missed
