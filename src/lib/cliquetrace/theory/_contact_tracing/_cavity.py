"""The course of an epidemic under contact tracing, when quarantine lasts.

Hold one person susceptible. In a large population their groups then evolve independently, so they
are still susceptible after step t with probability G(u_t), where G generates the memberships and
u_t is the probability that one group has not yet hit them. Their group-mates are hit from outside
in the same way, with G replaced by its derivative.
"""

from collections.abc import Iterator

import numpy as np

from cliquetrace.networks._distributions import Floats
from cliquetrace.networks._layers import Layers
from cliquetrace.theory._binomial import thinning
from cliquetrace.theory._contact_tracing._link import Link
from cliquetrace.theory._course import Step


def course(
    link: Link, layers: Layers, others: list[Floats], initial_fraction: float
) -> Iterator[Step]:
    """The state at the start and after each step; ``others`` gives each layer's group-mates."""
    groups = [_Group(link, mates, initial_fraction) for mates in others]
    not_first = 1 - initial_fraction
    quarantined = 0.0
    silent = np.ones(len(groups))
    yield Step(initial_fraction, initial_fraction, not_first, quarantined)
    while True:
        # The fall in u is summed directly: as a difference it would lose a tiny seed's digits.
        fall = np.minimum([group.hits_next() for group in groups], silent)
        hit = not_first * layers.drop(silent, fall)
        for layer, group in enumerate(groups):
            unhit = layers.pgf(silent, wrt=(layer,))
            outside = layers.drop(silent, fall, wrt=(layer,)) / unhit if unhit else 0.0
            group.advance(min(outside, 1.0))
        silent = silent - fall
        quarantined += hit * link.quarantined_share
        susceptible = not_first * layers.pgf(silent)
        yield Step(hit * link.infected_share, hit * link.spreader_share, susceptible, quarantined)


class _Group:
    """A group with one member held susceptible.

    ``_state[s, i]`` is the probability that the group has not hit that member, and has s
    susceptible would-be spreaders and i infectious members. The others never matter.
    """

    def __init__(self, link: Link, others: Floats, initial_fraction: float) -> None:
        largest = len(others) - 1
        self._hit, self._missed = link.exposure(largest)
        # [s, i, r]: r of s susceptible members escape i infectious ones.
        self._escapes = thinning(largest, self._missed, self._hit).transpose(1, 0, 2)
        self._before, self._after = np.tril_indices(largest + 1)
        not_first = others[:, None] * thinning(largest, 1 - initial_fraction, initial_fraction)
        self._state = link.would_spread(largest).T @ self._as_state(not_first)

    def hits_next(self) -> float:
        """Probability that the group first hits the held member in the coming step."""
        return float(self._state.sum(axis=0) @ self._hit)

    def advance(self, outside: float) -> None:
        """Take a step in which other groups hit each susceptible member with this probability."""
        moves = ((self._state * self._missed)[:, None, :] @ self._escapes)[:, 0]
        self._state = self._as_state(moves @ thinning(len(moves) - 1, 1 - outside, outside))

    def _as_state(self, moves: Floats) -> Floats:
        """Re-index ``[susceptible before, after]`` as ``[after, newly infectious]``."""
        state = np.zeros_like(moves)
        state[self._after, self._before - self._after] = moves[self._before, self._after]
        return state
