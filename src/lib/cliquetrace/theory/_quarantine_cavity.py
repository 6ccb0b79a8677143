"""The course of quarantine at any transmission probability, by a cavity argument.

Hold one member of a group susceptible, and call the group silent while it has sent them neither
infection nor a quarantine order. Silence depends only on how many of the other members are
susceptible and how many are spreading, and each of those hears independently from their other
groups. So a table over (susceptible, spreading), one for each layer, closes the equations. The
chapter on exact results derives them.

Every small quantity is a sum of positive terms, never a difference, so a tiny seed keeps its
digits. A step costs O(n^3) time and O(n^2) memory for groups of up to n.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cliquetrace.models import PromptQuarantine, RegularTesting
from cliquetrace.networks._layers import Layers
from cliquetrace.theory._branching import other_members
from cliquetrace.theory._course import Step

Floats = NDArray[np.float64]

# Beyond this a course takes minutes.
_LARGEST_GROUP = 500
# Products of numbers above this stay normal floats; arithmetic on subnormal ones is very slow.
_UNDERFLOW = 1e-150


class _Fates(NamedTuple):
    """Chances for one group-mate in one step. What they lack of 1 is the chance of detection."""

    susceptible: float
    spreading: float
    removed: float


def course(
    model: PromptQuarantine | RegularTesting, layers: Layers, initial_fraction: float
) -> Iterator[Step]:
    """Endless steps of the outbreak, for cases who are infectious for one step."""
    mates = [other_members(size, _LARGEST_GROUP) for size in layers.group_sizes]
    transmission, detection = float(model.transmission), float(model._detection)
    spared = 1 - initial_fraction
    yield Step(initial_fraction, initial_fraction, spared, 0.0)

    # Before anyone transmits, the first cases are tested and send their orders.
    found = initial_fraction * detection if model._first_cases_detectable else 0.0
    ones = np.ones(len(mates))
    ordered = np.array([_any_of(sizes, found) for sizes in mates])
    quarantined = found + (1 - found) * float(layers.drop(ones, ordered))
    silent = 1 - ordered
    tables = []
    for a, sizes in enumerate(mates):
        reached = _hazard(layers, ones, ordered, a, layers.mean[a])
        missed = initial_fraction - found
        first = _Fates(spared * (1 - reached), missed * (1 - reached), (1 - found) * reached)
        tables.append(_normalised(_scatter(sizes[:, None], first, first)))

    while True:
        # The chance, to within a constant, that a group-mate has heard nothing from elsewhere.
        unreached = [float(layers.pgf(silent, wrt=(a,))) for a in range(len(mates))]
        infects = silent * [_infection_chance(table, transmission) for table in tables]
        outside = [_hazard(layers, silent, infects, a, norm) for a, norm in enumerate(unreached)]
        messages = [
            _message_chances(table, transmission, detection, hazard)
            for table, hazard in zip(tables, outside, strict=True)
        ]
        only_infects, only_orders, both, neither = silent * np.reshape(messages, (-1, 4)).T
        no_order, no_infection = neither + only_infects, neither + only_orders

        for a, norm in enumerate(unreached):
            order = _hazard(layers, silent, only_orders + both, a, norm)
            infection_alone = _hazard(layers, no_order, only_infects, a, norm)
            order_alone = _hazard(layers, no_infection, only_orders, a, norm)
            # A case removed by an order from elsewhere leaves this group silent only if undetected.
            removed = (1 - detection) * order
            escaped = _Fates(
                max(1 - order - infection_alone, 0.0),
                (1 - detection) * infection_alone,
                removed + detection * order_alone,
            )
            infected = _Fates(0.0, (1 - detection) * (1 - order), removed)
            tables[a] = _normalised(_scatter(_transmit(tables[a], transmission), escaped, infected))

        new_cases = spared * float(layers.drop(silent, infects))
        infectious = spared * (1 - detection) * float(layers.drop(no_order, only_infects))
        ordered_alone = spared * float(layers.drop(no_infection, only_orders))
        ordered_at_all = spared * float(layers.drop(silent, only_orders + both))
        quarantined += detection * (new_cases + ordered_alone) + (1 - detection) * ordered_at_all
        silent = neither
        yield Step(new_cases, infectious, spared * float(layers.pgf(silent)), quarantined)


def _hazard(layers: Layers, silent: Floats, news: Floats, layer: int, norm: float) -> float:
    """Chance that a susceptible group-mate gets some of this news from their other groups."""
    return min(float(layers.drop(silent, news, wrt=(layer,)) / norm), 1.0) if norm > 0 else 0.0


def _any_of(mates: Floats, chance: float) -> float:
    """Chance that something happens to at least one group-mate."""
    if chance == 1:
        return min(float(mates[1:].sum()), 1.0)
    return min(float(mates @ -np.expm1(np.arange(len(mates)) * np.log1p(-chance))), 1.0)


def _normalised(table: Floats) -> Floats:
    total = table.sum()
    return table / total if total > 0 else table


@njit(cache=True, nogil=True)
def _at_least_one(chance: float, largest: int) -> Floats:
    """1 - (1 - chance)^k for k up to `largest`, by a recurrence that subtracts nothing small."""
    result = np.zeros(largest + 1)
    for k in range(largest):
        result[k + 1] = result[k] + chance * (1 - result[k])
    return result


@njit(cache=True, nogil=True)
def _infection_chance(table: Floats, transmission: float) -> float:
    """Chance that a silent group infects the held member in this step."""
    return min(float((table * _at_least_one(transmission, len(table) - 1)).sum()), 1.0)


@njit(cache=True, nogil=True)
def _message_chances(
    table: Floats, transmission: float, detection: float, outside: float
) -> tuple[float, float, float, float]:
    """Chances that a silent group now sends only infection, only an order, both, or neither."""
    largest = len(table) - 1
    inside = _at_least_one(transmission, largest)
    only_infects = only_orders = both = neither = 0.0
    for i in range(largest + 1):
        escape = (1 - transmission) ** i
        detected = detection * (inside[i] + escape * outside)
        order, no_order = 0.0, 1.0
        for s in range(largest - i + 1):
            only_infects += table[s, i] * inside[i] * no_order
            only_orders += table[s, i] * escape * order
            both += table[s, i] * inside[i] * order
            neither += table[s, i] * escape * no_order
            order += no_order * detected
            no_order *= 1 - detected
    total = only_infects + only_orders + both + neither
    if total == 0:
        return 0.0, 0.0, 0.0, 0.0
    return only_infects / total, only_orders / total, both / total, neither / total


@njit(cache=True, nogil=True)
def _transmit(table: Floats, transmission: float) -> Floats:
    """Weights of [escaped, infected] after the spreaders act, the held member escaping."""
    largest = len(table) - 1
    inside = _at_least_one(transmission, largest)
    result = np.zeros_like(table)
    for i in range(largest + 1):
        escape = (1 - transmission) ** i
        binomial = np.zeros(largest + 2)
        binomial[0] = escape
        for s in range(largest - i + 1):
            weight = _flush(table[s, i])
            for k in range(s + 1):
                result[s - k, k] += weight * binomial[k]
            for k in range(s + 1, 0, -1):
                binomial[k] = _flush(binomial[k] * escape + binomial[k - 1] * inside[i])
            binomial[0] = _flush(binomial[0] * escape)
    return result


@njit(cache=True, nogil=True)
def _scatter(weights: Floats, escaped: _Fates, infected: _Fates) -> Floats:
    """Weights of [susceptible, spreading] once every member of `weights` has met their fate.

    With x marking a susceptible member and y a spreader, each member is a factor
    susceptible * x + spreading * y + removed. Horner's rule, in the infected within each row and
    then in the escaped, expands the sum of their powers in O(n^3) rather than O(n^4).
    """
    largest = len(weights) - 1
    result = np.zeros((largest + 1, largest + 1))
    for e in range(largest, -1, -1):
        degree = largest - e
        for s in range(degree, -1, -1):
            for i in range(degree - s, -1, -1):
                value = escaped.removed * result[s, i]
                if s > 0:
                    value += escaped.susceptible * result[s - 1, i]
                if i > 0:
                    value += escaped.spreading * result[s, i - 1]
                result[s, i] = _flush(value)
        row = np.zeros(degree + 1)
        for k in range(min(degree, weights.shape[1] - 1), -1, -1):
            for i in range(degree - k, 0, -1):
                row[i] = _flush(infected.removed * row[i] + infected.spreading * row[i - 1])
            row[0] = infected.removed * row[0] + weights[e, k]
        result[0, : degree + 1] += row
    return result


@njit(cache=True, nogil=True)
def _flush(value: float) -> float:
    return value if value > _UNDERFLOW else 0.0
