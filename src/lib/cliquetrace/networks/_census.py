"""Count a network's group sizes and memberships, and say when they do not describe it."""

import warnings

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks._rows import Rows

_TOLERATED_REPEATS = 0.05


def census(network: Network) -> tuple[dict[int, float], dict[int, float]]:
    """The number of groups of each size, and of people with each number of memberships."""
    if not isinstance(network, Network) or network._groups is None:
        raise ValueError(
            "network must be a Network that has groups, as Network.from_groups gives; for plain "
            "contacts, use Population(group_size=2, memberships={degree: count})"
        )
    if network.n_people == 0:
        raise ValueError("network has no people, so it has no distribution of memberships")
    meetings = network._meetings // 2
    repeated = 1 - network.n_contacts / meetings if meetings else 0.0
    if repeated > _TOLERATED_REPEATS:
        warnings.warn(
            f"the groups overlap: {repeated:.0%} of the meetings in them repeat a contact. The "
            "theory assumes that two people share at most one group, so it does not apply to "
            "this network; use simulate",
            stacklevel=3,
        )
    return _histogram(network._groups) or {0: 1}, _histogram(network._people)


def _histogram(rows: Rows) -> dict[int, float]:
    lengths, counts = np.unique(rows.lengths(), return_counts=True)
    return dict(zip(lengths.tolist(), counts.tolist(), strict=True))
