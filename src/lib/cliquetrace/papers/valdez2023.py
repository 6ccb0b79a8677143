"""The formulas of Valdez, Vassallo and Braunstein (2023), as printed and in their symbols.

``beta`` is the transmission probability and ``f`` the detection probability. A clique has
``k_C`` members and a person belongs to ``k_I`` cliques. Equation 1 is an estimate, and the others
that concern a whole network hold for ``beta = 1``; `cliquetrace.reproduction_number` and
`cliquetrace.outbreak_probability` are exact for every ``beta``.

References
----------
L. D. Valdez, L. Vassallo and L. A. Braunstein, Epidemic control in networks with cliques,
Phys. Rev. E 107, 054304 (2023).
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import wrightomega
from scipy.stats import binom

from cliquetrace._checks import probability, whole_number
from cliquetrace.networks._distributions import Distribution, DistributionLike
from cliquetrace.papers._fixed_point import least_fixed_point

__all__ = [
    "epsilon_1",
    "epsilon_1_appendix",
    "epsilon_1_sum",
    "epsilon_2",
    "f_c",
    "f_c_poisson",
    "f_c_regular",
    "r_0",
    "small_outbreak_probability",
    "small_outbreak_probability_regular",
    "susceptibility",
]


def r_0(beta: float, f: float, k_C: int, k_I: int) -> float:
    """Estimate of the basic reproduction number on a regular network (Eq. 1).

    It is the ratio of the second generation of cases to the first, and exact at ``beta = 1``.
    At ``beta = 0`` the ratio is 0/0, and its limit 0 is returned.
    """
    second_generation = epsilon_1(beta, f, k_C) + epsilon_2(beta, f, k_C, k_I)
    return second_generation / (beta * (k_C - 1)) if beta > 0 else 0.0


def epsilon_1(beta: float, f: float, k_C: int) -> float:
    """Mean number of second-generation cases inside the first case's clique (Eq. 2)."""
    _check_clique(beta, f, k_C)
    first = (beta * (1 - f) + (1 - beta)) ** (k_C - 2)
    second = (beta * (1 - beta) * (1 - f) + (1 - beta)) ** (k_C - 2)
    return (k_C - 1) * (1 - beta) * (first - second)


def epsilon_1_sum(beta: float, f: float, k_C: int) -> float:
    """The double sum over both generations that defines `epsilon_1` (Eq. A10)."""
    _check_clique(beta, f, k_C)
    n_1, n_2 = np.ogrid[:k_C, :k_C]
    p_1 = binom.pmf(n_1, k_C - 1, beta)
    p_2 = binom.pmf(n_2, k_C - 1 - n_1, 1 - (1 - beta) ** n_1)
    return float(np.sum(n_2 * p_2 * (1 - f) ** n_1 * p_1))


def epsilon_1_appendix(beta: float, f: float, k_C: int) -> float:
    """The closed form of `epsilon_1_sum` (Eq. A11), read with the brackets of Eq. 2."""
    return epsilon_1(beta, f, k_C)


def epsilon_2(beta: float, f: float, k_C: int, k_I: int) -> float:
    """Mean number of second-generation cases in the first generation's other cliques (Eq. 3)."""
    _check_clique(beta, f, k_C)
    whole_number("k_I", k_I, 1)
    return (1 - f) * (1 - beta * f) ** (k_C - 2) * (k_I - 1) * (k_C - 1) ** 2 * beta**2


def f_c_regular(k_C: int, k_I: int) -> float:
    """Critical detection probability of a regular network at ``beta = 1`` (Eqs. 4 and 7)."""
    whole_number("k_C", k_C, 2)
    whole_number("k_I", k_I, 2)
    return 1 - math.pow(1 / ((k_I - 1) * (k_C - 1)), 1 / (k_C - 1))


def small_outbreak_probability_regular(f: float, k_C: int, k_I: int) -> float:
    """1 - Π on a regular network at ``beta = 1`` (Eqs. 5 and 6)."""
    _check_clique(1.0, f, k_C)
    whole_number("k_I", k_I, 1)

    def harmless(phi: float) -> float:
        return ((1 - f) * phi) ** (k_C - 1) + 1 - (1 - f) ** (k_C - 1)

    phi = least_fixed_point(lambda phi: harmless(phi) ** (k_I - 1))
    return f + (1 - f) * harmless(phi) ** k_I


def small_outbreak_probability(f: float, k_C: DistributionLike, k_I: DistributionLike) -> float:
    """1 - Π at ``beta = 1`` for any distributions of ``k_C`` and ``k_I`` (Eqs. C1 to C3)."""
    probability("f", f)
    g_1C, g_1I = _g_1("k_C", k_C), _g_1("k_I", k_I)

    def harmless(phi: float) -> float:
        return min(max(1 - (g_1C(1 - f) - g_1C((1 - f) * phi)), 0.0), 1.0)

    phi = least_fixed_point(lambda phi: g_1I(harmless(phi)))
    return f + (1 - f) * float(Distribution.of(k_I).pgf(harmless(phi)))


def f_c(k_C: DistributionLike, k_I: DistributionLike) -> float:
    """Critical detection probability at ``beta = 1`` for any distributions (Eq. C4).

    Raises
    ------
    ValueError
        If there is no epidemic even without detection.
    """
    cliques, slope = _g_1("k_I", k_I, derivative=1)(1.0), _g_1("k_C", k_C, derivative=1)
    if not cliques * slope(1.0) >= 1:
        raise ValueError("Eq. C4 has no root: there is no epidemic even at f = 0")
    if math.isinf(cliques):
        return 1.0
    # The arctangent keeps the sign, and stays finite where the variance of k_C diverges.
    return float(brentq(lambda f: math.atan((1 - f) * cliques * slope(1 - f) - 1), 0, 1))


def f_c_poisson(mean_k_C: float, mean_k_I: float) -> float:
    """Critical detection probability at ``beta = 1`` for two Poisson distributions (Eq. C5)."""
    if not (0 < mean_k_C < math.inf and 1 <= mean_k_C * mean_k_I < math.inf):
        raise ValueError(
            "mean_k_C and mean_k_I must be positive and finite, with a product of at least 1; "
            f"got {mean_k_C} and {mean_k_I}"
        )
    # Wright's omega(x) is Lambert's W(exp(x)), without the overflow.
    return 1 - float(wrightomega(mean_k_C - math.log(mean_k_I))) / mean_k_C


def susceptibility(R: ArrayLike, N_I: int) -> float:
    """χ of the final sizes ``R`` of several runs, as shares of ``N_I`` people (Eq. D1)."""
    whole_number("N_I", N_I, 1)
    shares = np.asarray(R, dtype=np.float64)
    if not (np.all((shares >= 0) & (shares <= 1)) and shares.any()):
        raise ValueError("R must hold shares of the population in [0, 1], not all of them 0")
    return float(N_I * shares.var() / shares.mean())


def _g_1(name: str, k: DistributionLike, derivative: int = 0) -> Callable[[float], float]:
    """Generating function of the excess distribution, or a derivative of it."""
    k = Distribution.of(k)
    if not 0 < k.mean < math.inf:
        raise ValueError(f"{name} must have a positive, finite mean; got {k.mean}")
    return lambda x: float(k.pgf(x, derivative=derivative + 1)) / k.mean


def _check_clique(beta: float, f: float, k_C: int) -> None:
    probability("beta", beta)
    probability("f", f)
    whole_number("k_C", k_C, 2)
