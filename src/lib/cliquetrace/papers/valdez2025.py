"""The equations of Valdez (2025), "Superexponential growth of epidemics in networks with cliques".

They are written in the paper's symbols and with its equation numbers (arXiv:2501.02179, version of
15 April 2025). A share ``f`` of people has regular tests, and a share ``epsilon`` of the others is
infected at the start. Every contact transmits.

`cliquetrace.course` solves the same model far faster, and keeps its digits for smaller seeds.
"""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import comb

from cliquetrace._checks import probability, whole_number
from cliquetrace.networks._distributions import Distribution
from cliquetrace.networks._population import Population

__all__ = [
    "Evolution",
    "is_superexponential",
    "library_parameters",
    "reproduction_number",
    "time_evolution",
]

_Array = NDArray[np.float64]

_MISPRINTS = frozenset({18, 27})
# Eq. 17 keeps several arrays of (size + 1)^3 numbers: 65 MB each at this size.
_LARGEST_CLIQUE = 200
_FIRST_TESTED_STEP, _LAST_TESTED_STEP = 3, 10
# A ratio of two doubles that rises by less than this may have done so by rounding alone.
_ROUNDING = 1e-13


class Evolution(NamedTuple):
    """The solution of Eqs. 17-27, indexed first by the time t = 0, 1, ...

    Attributes
    ----------
    new_cases : ndarray
        I_new(t), Eq. 26. Entry 0 is the share of first cases.
    susceptible : ndarray
        S(t), Eq. 25.
    open_cliques : ndarray
        ``open_cliques[l, r, i]`` is P_{l,r,i} at the last time only: the share of cliques that are
        open and hold l tested susceptible, r untested susceptible and i infectious members.
    """

    new_cases: _Array
    susceptible: _Array
    open_cliques: _Array


def library_parameters(f: float, epsilon: float) -> tuple[float, float]:
    """Convert the paper's (f, epsilon) to the library's (access, initial_fraction).

    The paper hands out the tests first and picks first cases among the rest. The library picks
    first cases among everybody and hands out the tests to the rest. Both give the same start when
    ``initial_fraction = epsilon (1 - f)`` and ``access = f / (1 - initial_fraction)``.

    Examples
    --------
    >>> library_parameters(f=0.5, epsilon=0.4)
    (0.625, 0.2)
    """
    f, epsilon = probability("f", f), probability("epsilon", epsilon)
    initial_fraction = epsilon * (1 - f)
    if f == 0:  # also where everybody is a first case, and the quotient is 0 / 0
        return 0.0, initial_fraction
    return f / (f + (1 - epsilon) * (1 - f)), initial_fraction


def reproduction_number(population: Population, f: float) -> float:
    """R_0 by Eq. 16, which reduces to (1 - f) F_1'(1 - f) G_1'(1).

    Parameters
    ----------
    population : Population
        One layer of cliques, with any distributions.
    f : float
        The share of people with regular tests.
    """
    f = probability("f", f)
    sizes, memberships = population.group_size, population.memberships
    untested_mates = (1 - f) * float(sizes.pgf(1 - f, 2))
    further_cliques = float(memberships.pgf(1.0, 2))
    if untested_mates == 0 or further_cliques == 0:  # even if the other factor is infinite
        return 0.0
    return untested_mates / sizes.mean * further_cliques / memberships.mean


def time_evolution(
    population: Population,
    f: float,
    epsilon: float,
    steps: int,
    *,
    as_printed: Collection[int] = (),
) -> Evolution:
    """Iterate Eq. 17, one equation for each make-up of a clique, with Eqs. 18-27.

    Parameters
    ----------
    population : Population
        One layer, with bounded memberships and cliques of at most 200.
    f, epsilon : float
        The share of people with tests, and the share of the others who are first cases.
    steps : int
        How many steps to take.
    as_printed : collection of {18, 27}
        Equations to take with their misprints; by default both are mended. Eq. 18 prints the
        argument (1, 0, 1) for (1, 1, 0). Eq. 27 prints epsilon f for epsilon (1 - f). With the
        first of these, the results are no longer probabilities.

    Notes
    -----
    Eq. 26 subtracts numbers near 1, so new cases have an absolute error of about 1e-16.
    """
    f, epsilon = probability("f", f), probability("epsilon", epsilon)
    steps = whole_number("steps", steps)
    if not _MISPRINTS.issuperset(as_printed):
        raise ValueError(f"as_printed may hold the equation numbers 18 and 27, not {as_printed!r}")
    largest = population.group_size.high
    if largest is None or largest > _LARGEST_CLIQUE or population.memberships.high is None:
        raise ValueError(
            f"Eq. 17 needs bounded memberships and cliques of at most {_LARGEST_CLIQUE} people; "
            "cliquetrace.course has no such limits"
        )

    seed = epsilon * (f if 27 in as_printed else 1 - f)
    sizes, memberships = _dense(population.group_size), _dense(population.memberships)
    counts = _Counts(largest)
    cliques = counts.first_cliques(sizes, f, (1 - epsilon) * (1 - f), seed)  # Eq. 27
    S_l, S_r = f * memberships, (1 - epsilon) * (1 - f) * memberships
    k_I = np.arange(memberships.size)
    new_cases, susceptible = [seed], [S_l.sum() + S_r.sum()]

    for _ in range(steps):
        tested, untested = _Kind(cliques, 0, S_l), _Kind(cliques, 1, S_r)
        clear_l, clear_r = tested.F1(1, 1, 0), untested.F1(1, 1, 0)
        uninfected = tested.G1(clear_l)  # Eq. 15 at (1, 1, 0)
        open_l, open_r = tested.F1(uninfected, 1, 0), untested.F1(uninfected, 1, 0)
        Phi, Psi = tested.G1(open_l), untested.G1(open_r)  # Eqs. 20, 21
        sigma = untested.G1(untested.F1(0, 1, 1) - untested.F1(0, 1, 0) + open_r) - Psi  # Eq. 22
        harmless = tested.G1(tested.F1(1, 0, 1)) if 18 in as_printed else uninfected
        p_l = counts.binomial(Phi, harmless - Phi)  # Eq. 18, as [l*, l]
        p_ri = counts.trinomial(Psi, sigma, 1 - sigma - Psi)  # Eq. 19, as [r*, r, i]
        cliques = np.tensordot(p_l.T @ cliques[:, :, 0], p_ri, axes=1)  # Eq. 17
        new_cases.append(float(S_l @ (1 - clear_l**k_I) + S_r @ (1 - clear_r**k_I)))  # Eq. 26
        S_l, S_r = S_l * open_l**k_I, S_r * open_r**k_I  # Eqs. 24, 23
        susceptible.append(S_l.sum() + S_r.sum())  # Eq. 25
    return Evolution(np.array(new_cases), np.array(susceptible), cliques)


def is_superexponential(new_cases: ArrayLike) -> bool:
    """The paper's test for growth that is faster than exponential (Sec. IV.2 and its footnote).

    It follows R_t = I_new(t) / I_new(t - 1) from t = 3 to t = 10, for as long as new cases grow,
    and asks whether R_t ever rises.

    Parameters
    ----------
    new_cases : array_like
        I_new(t) from t = 0, as the theory gives it; noise in a simulated course would pass the
        test. It must reach t = 10 unless it has stopped growing before.
    """
    cases = np.asarray(new_cases, dtype=float)
    if cases.ndim != 1 or not np.all(np.isfinite(cases) & (cases >= 0)):
        raise ValueError("new_cases must be one course of finite numbers that are not negative")
    window = cases[_FIRST_TESTED_STEP - 1 : _LAST_TESTED_STEP + 1].tolist()
    previous = np.inf
    for before, after in pairwise(window):
        if not 0 < before < after:
            return False
        if after / before > previous * (1 + _ROUNDING):
            return True
        previous = after / before
    if cases.size <= _LAST_TESTED_STEP and (cases.size < 2 or cases[-1] > cases[-2]):
        raise ValueError(f"new_cases ends while it grows, before t = {_LAST_TESTED_STEP}")
    return False


def _dense(distribution: Distribution) -> _Array:
    """P(k) for k = 0, 1, ..., the largest value."""
    values, probabilities = distribution.table()
    return np.bincount(values, weights=probabilities).astype(np.float64)


class _Kind:
    """The generating functions F_1 and G_1 of Sec. III.1 for tested or for untested people."""

    def __init__(self, cliques: _Array, axis: int, susceptible: _Array) -> None:
        self._cliques, self._axis = cliques, axis
        self._k_C = np.arange(cliques.shape[0], dtype=np.float64)
        self._k_I = np.arange(susceptible.size, dtype=np.float64)
        self._stubs = (self._k_I * susceptible)[1:]
        self._kappa = self._derivative(1, 1, 1)

    def _derivative(self, x: float, y: float, z: float) -> float:
        """The derivative of F_0^t by the variable that counts this kind of people."""
        powers = np.array([[x], [y], [z]]) ** self._k_C
        powers[self._axis, 1:] = self._k_C[1:] * powers[self._axis, :-1]
        powers[self._axis, 0] = 0
        return float(self._cliques @ powers[2] @ powers[1] @ powers[0])

    def F1(self, x: float, y: float, z: float) -> float:
        return self._derivative(x, y, z) / self._kappa if self._kappa else 1.0

    def G1(self, x: float) -> float:
        total = self._stubs.sum()
        return float(self._stubs @ x ** self._k_I[:-1] / total) if total else 1.0


class _Counts:
    """The multinomial distributions of Eqs. 18, 19 and 27, for cliques up to a given size."""

    def __init__(self, largest: int) -> None:
        self._k = k = np.arange(largest + 1)
        self._choose = comb(k[:, None], k)  # [n, a], 0 where a > n
        self._rest = np.maximum(k[:, None] - k, 0)  # [n, a] = n - a

    def binomial(self, first: float, rest: float) -> _Array:
        """[n, a]: of n people, a have the first fate."""
        return np.asarray(self._choose * first**self._k * (rest**self._k)[self._rest])

    def trinomial(self, first: float, second: float, rest: float) -> _Array:
        """[n, a, b]: of n people, a have the first fate and b the second."""
        others = self.binomial(second, rest)[self._rest]
        return np.asarray((self._choose * first**self._k)[:, :, None] * others)

    def first_cliques(self, sizes: _Array, tested: float, untested: float, seed: float) -> _Array:
        """[l, r, i]: Eq. 27."""
        n_l, n_r, n_i = np.ix_(self._k, self._k, self._k)
        total = n_l + n_r + n_i
        k_C = np.minimum(total, self._k[-1])
        ways = self._choose[k_C, n_l] * self._choose[self._rest[k_C, n_l], n_r]
        weight = np.where(total == k_C, sizes[k_C], 0) * ways
        return np.asarray(weight * tested**n_l * untested**n_r * seed**n_i)
