"""The complex contagion of Sec. IV, simulated on a network for Fig. 12."""

import numba
import numpy as np
from numpy.typing import NDArray

from cliquetrace import _random
from cliquetrace._checks import probability, whole_number
from cliquetrace.networks._network import Network, as_network

_INFECTED = -1.0
# Python sees Ctrl-C only between calls of the kernel, so a call ends after about this many cases.
_CASES_PER_CALL = 1_000_000


def simulate_complex_contagion(
    network: Network,
    p: float,
    alpha: float,
    runs: int = 1,
    *,
    rng: int | np.random.Generator | None = None,
) -> NDArray[np.int64]:
    """Outbreak sizes when the k-th attempt to infect someone succeeds with p (1 - α)^k (Eq. 10).

    Nobody is quarantined. Each run starts from one random case, and each case makes one attempt
    on every contact who is still susceptible.

    Parameters
    ----------
    network
        Who is in contact with whom.
    p, alpha
        The probabilities of transmission and tracing that the contagion stands in for.
    runs
        Number of outbreaks.
    rng
        A seed or a generator.

    Returns
    -------
    numpy.ndarray
        The number ever infected in each run, the first case included.
    """
    p = probability("p", p)
    alpha = probability("alpha", alpha)
    runs = whole_number("runs", runs, minimum=1)
    network = as_network(network)
    if network.n_people == 0:
        raise ValueError("network has nobody in it to be the first case")
    contacts = network.to_sparse().tocsr()
    generator = _random.generator(rng)
    sizes = np.zeros(runs, dtype=np.int64)
    done = 0
    while done < runs:
        done += _spread(contacts.indptr, contacts.indices, p, alpha, generator, sizes[done:])
    return sizes


@numba.njit(cache=True, nogil=True)
def _spread(
    starts: NDArray[np.int32],
    contacts: NDArray[np.int32],
    p: float,
    alpha: float,
    rng: np.random.Generator,
    sizes: NDArray[np.int64],
) -> int:
    """Fill the first entries of `sizes`, and return how many."""
    people = len(starts) - 1
    first_risk = p * (1 - alpha)
    risk = np.full(people, first_risk)
    cases = np.empty(people, dtype=np.int64)
    cases_in_all = 0
    for run in range(len(sizes)):
        cases[0] = rng.integers(0, people)
        risk[cases[0]] = _INFECTED
        acted, size = 0, 1
        while acted < size:
            for contact in contacts[starts[cases[acted]] : starts[cases[acted] + 1]]:
                if risk[contact] == _INFECTED:
                    continue
                if rng.random() < risk[contact]:
                    risk[contact] = _INFECTED
                    cases[size] = contact
                    size += 1
                else:
                    risk[contact] *= 1 - alpha
            acted += 1
        sizes[run] = size

        # Undo only what the run touched, so that a small outbreak costs little.
        for case in cases[:size]:
            risk[case] = first_risk
            for contact in contacts[starts[case] : starts[case + 1]]:
                risk[contact] = first_risk
        cases_in_all += size
        if cases_in_all >= _CASES_PER_CALL:
            return run + 1
    return len(sizes)
