"""One group under quarantine, seen by a member who is held susceptible.

``weights[s, i]`` is the probability that s of the other members are susceptible and i are
spreaders, given that the group has so far sent the held member neither infection nor an order.
Every small quantity is a sum of positive terms, never a difference, so a tiny seed keeps its
digits. A step costs O(n^3) time and O(n^2) memory for groups of up to n.
"""

from typing import NamedTuple

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace.networks._distributions import Floats

# Products of numbers above this stay normal floats; arithmetic on subnormal ones is very slow.
_UNDERFLOW = 1e-150

#: Chances that a group-mate stays susceptible, becomes a spreader, or is removed unnoticed by this
#: group. What they lack of 1 is the chance of being detected, which ends the silence.
Fates = tuple[float, float, float]


class Table(NamedTuple):
    """The weights, and room to work in, since compiled code cannot allocate."""

    weights: Floats
    exposed: Floats
    row: Floats


def first_table(mates: Floats, fates: Fates) -> Table:
    """The table before the first step, when `mates[m]` is the chance of m other members."""
    size = len(mates)
    table = Table(np.zeros((size, size)), np.zeros((size, size)), np.zeros(size + 1))
    table.exposed[:, 0] = mates
    _meet_fates(table, fates, fates)
    return table


@kernel
def infection_chance(table: Table, transmission: float) -> float:
    """Chance that the group infects the held member in this step."""
    size = len(table.weights)
    total = inside = 0.0
    for i in range(size):
        for s in range(size - i):
            total += table.weights[s, i] * inside
        inside += transmission * (1 - inside)
    return min(total, 1.0)


@kernel
def message_chances(
    table: Table, transmission: float, detection: float, outside: float
) -> tuple[float, float, float]:
    """Chances that the group now sends only infection, only an order, or both.

    `outside` is the chance that a susceptible member is infected in another of their groups.
    """
    size = len(table.weights)
    only_infects = only_orders = both = 0.0
    inside, escape = 0.0, 1.0
    for i in range(size):
        detected = detection * (inside + escape * outside)
        order, no_order = 0.0, 1.0
        for s in range(size - i):
            only_infects += table.weights[s, i] * inside * no_order
            only_orders += table.weights[s, i] * escape * order
            both += table.weights[s, i] * inside * order
            order += no_order * detected
            no_order *= 1 - detected
        inside += escape * transmission
        escape *= 1 - transmission
    return only_infects, only_orders, both


@kernel
def take_step(
    table: Table,
    transmission: float,
    detection: float,
    order: float,
    infection_alone: float,
    order_alone: float,
) -> None:
    """Update the table, given that the group stays silent for one more step.

    The last three are the chances that a susceptible member gets from their other groups an order,
    an infection but no order, and an order but no infection.
    """
    _expose(table, transmission)
    missed = 1 - detection
    escaped = (
        max(1 - order - infection_alone, 0.0),
        missed * infection_alone,
        missed * order + detection * order_alone,
    )
    _meet_fates(table, escaped, (0.0, missed * (1 - order), missed * order))


@routine
def _expose(table: Table, transmission: float) -> None:
    """Fill ``exposed[escaped, infected]``: the spreaders act, and miss the held member."""
    weights, exposed, binomial = table
    size = len(weights)
    exposed[:] = 0.0
    inside, escape = 0.0, 1.0
    for i in range(size):
        binomial[:] = 0.0
        binomial[0] = escape
        for s in range(size - i):
            for k in range(s + 1):
                exposed[s - k, k] += weights[s, i] * binomial[k]
            for k in range(s + 1, 0, -1):
                binomial[k] = _flush(binomial[k] * escape + binomial[k - 1] * inside)
            binomial[0] = _flush(binomial[0] * escape)
        inside += escape * transmission
        escape = _flush(escape * (1 - transmission))


@kernel
def _meet_fates(table: Table, escaped: Fates, infected: Fates) -> None:
    """Turn ``exposed[escaped, infected]`` into new weights that add up to 1.

    With x marking a susceptible member and y a spreader, each member is a factor
    stays * x + spreads * y + leaves. Horner's rule, in the infected within each row and then in
    the escaped, expands the sum of their powers in O(n^3) rather than O(n^4).
    """
    weights, exposed, row = table
    stays, spreads, leaves = escaped
    _, case_spreads, case_leaves = infected
    weights[:] = 0.0
    for degree in range(len(weights)):
        for s in range(degree, -1, -1):
            for i in range(degree - s, -1, -1):
                value = leaves * weights[s, i]
                if s > 0:
                    value += stays * weights[s - 1, i]
                if i > 0:
                    value += spreads * weights[s, i - 1]
                weights[s, i] = _flush(value)
        row[:] = 0.0
        for k in range(degree, -1, -1):
            for i in range(degree - k, 0, -1):
                row[i] = _flush(case_leaves * row[i] + case_spreads * row[i - 1])
            row[0] = case_leaves * row[0] + exposed[len(weights) - 1 - degree, k]
        for i in range(degree + 1):
            weights[0, i] += row[i]
    total = weights.sum()
    if total > 0:
        for s in range(len(weights)):
            for i in range(len(weights) - s):
                weights[s, i] /= total


@routine
def _flush(value: float) -> float:
    return value if value > _UNDERFLOW else 0.0
