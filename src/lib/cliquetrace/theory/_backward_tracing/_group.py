"""One step of delayed backward tracing inside one group.

Whether a person reports is drawn once, so the susceptible members are of two sorts, silent ones
and reporters. The spreaders of a step are of three kinds:

- untraced: nobody traces them, and they transmit in full;
- traced here: only reporters of this group trace them;
- traced elsewhere: someone in another of their groups does, whatever happens here.

The last two transmit with the leak. Whether a spreader is traced elsewhere is decided outside the
group, so callers weight each kind with that chance.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cliquetrace.models import BackwardTracing
from cliquetrace.networks._distributions import Floats
from cliquetrace.networks._layers import Layers
from cliquetrace.theory._binomial import pascal, thinning
from cliquetrace.theory._branching import other_members

Counts = NDArray[np.intp]

# A group of c people has C(c + 7, 7) moves: 888,030 at this size.
_LARGEST_GROUP = 20


@dataclass(frozen=True)
class Moves:
    """Every way in which a step can go in a group of at most `size` people, one per entry."""

    size: int
    silent: Counts
    reporters: Counts
    untraced: Counts
    traced_here: Counts
    traced_elsewhere: Counts
    silent_left: Counts
    reporters_left: Counts


@lru_cache(maxsize=4)
def list_moves(size: int) -> Moves:
    """Share at most `size` people in every way among the seven roles that a step gives them."""
    roles = np.zeros((0, 1), dtype=np.intp)
    for _ in range(7):
        choices = size + 1 - roles.sum(axis=0)
        counts = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices, choices)
        roles = np.vstack([np.repeat(roles, choices, axis=1), counts])
    silent_left, silent_hit, reporters_left, reporters_hit, untraced, here, elsewhere = roles
    return Moves(
        size,
        silent_left + silent_hit,
        reporters_left + reporters_hit,
        untraced,
        here,
        elsewhere,
        silent_left,
        reporters_left,
    )


def move_chances(model: BackwardTracing, moves: Moves) -> Floats:
    """Chance of each move, given how many of its spreaders are traced elsewhere."""
    full = model.transmission
    leaked = full * (model.leak or 0.0)
    count = np.arange(moves.size + 1)
    escape = np.outer((1 - full) ** count, (1 - leaked) ** count)
    traced = moves.traced_here + moves.traced_elsewhere
    silent = thinning(moves.size, escape)[moves.untraced, traced, moves.silent, moves.silent_left]
    reporters = _reporters_left(moves.size, full, model.leak or 0.0, model.tracing)[
        moves.traced_elsewhere,
        moves.reporters,
        moves.traced_here,
        moves.untraced,
        moves.reporters_left,
    ]
    orders = pascal(moves.size)[moves.untraced + moves.traced_here, moves.untraced]
    chances: Floats = orders * silent * reporters
    return chances


def _reporters_left(size: int, transmission: float, leak: float, tracing: float) -> Floats:
    """Joint chance of the spreaders' kinds and of the number of reporters left susceptible.

    The axes are: traced elsewhere, reporters, traced here, untraced, reporters left.
    """
    count = np.arange(size + 1)
    no_trace = 1 - transmission * tracing
    # The chance that a reporter is a would-be case, given that they do not trace the spreader.
    quiet_hit = min(transmission * (1 - tracing) / no_trace, 1.0) if no_trace > 0 else 0.0
    # Every reporter who was susceptible at the start of the step may trace, infected since or not.
    nobody_traces = (no_trace**count)[:, None, None]
    elsewhere = thinning(size, 1 - transmission * leak)
    untraced = nobody_traces * thinning(size, 1 - quiet_hit)
    here = np.maximum(elsewhere - nobody_traces * thinning(size, 1 - quiet_hit * leak), 0)

    left = np.eye(size + 1)[:, None, :]
    for spreader in (untraced, here):
        left = np.concatenate(_after_each(left, spreader, size), axis=1)
    return np.stack(_after_each(left, elsewhere, size)).reshape((size + 1,) * 5)


def _after_each(left: Floats, spreader: Floats, times: int) -> list[Floats]:
    """The distribution `left` after 0, 1, ..., `times` such spreaders have acted."""
    results = [left]
    for _ in range(times):
        results.append(results[-1] @ spreader)
    return results


def fresh_groups(model: BackwardTracing, layers: Layers) -> Floats:
    """Chance [layer, silent, reporters] of a member's group-mates, padded to the largest group."""
    mates = [other_members(sizes, _LARGEST_GROUP) for sizes in layers.group_sizes]
    size = max(map(len, mates), default=1)
    sorts = thinning(size, model.reporting)
    groups = np.zeros((len(mates), size + 1, size + 1))
    for layer, chances in enumerate(mates):
        for number, chance in enumerate(chances):
            reporters = np.arange(number + 1)
            groups[layer, number - reporters, reporters] = chance * sorts[number, reporters]
    return groups
