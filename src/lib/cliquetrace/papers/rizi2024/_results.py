"""What the paper reads off the next-generation matrix: growth, thresholds and outbreak sizes."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from cliquetrace._checks import probability, whole_number
from cliquetrace.papers.rizi2024._motifs import Form, motifs, next_generation_matrix


def reproduction_number(c: int, n_c: int, p: float, alpha: float, form: Form = "rule") -> float:
    """The effective reproduction number R_e, as the spectral radius of M (Eq. 3).

    The parameters are those of `next_generation_matrix`, as numbers.

    Examples
    --------
    >>> round(reproduction_number(16, 2, 0.1, 0.25), 4)
    1.6318
    """
    return _spectral_radius(_numeric_matrix(c, n_c, p, alpha, form))


def critical_p(c: int, n_c: int, alpha: float, form: Form = "rule") -> float:
    """The transmission probability at which R_e = 1; NaN if R_e < 1 even at p = 1.

    The parameters are those of `next_generation_matrix`, as numbers.
    """

    def excess(p: float) -> float:
        return reproduction_number(c, n_c, p, alpha, form) - 1

    at_most = excess(1.0)
    if at_most <= 0:
        # A critical curve ends at p = 1, and rounding must not cut off its last point.
        return 1.0 if at_most > -1e-12 else math.nan
    return float(brentq(excess, 0.0, 1.0, xtol=1e-13))


def critical_alpha(c: int, n_c: int, p: float, form: Form = "rule") -> float:
    """The tracing probability that brings R_e down to 1; 0 if none is needed.

    The parameters are those of `next_generation_matrix`, as numbers. The form ``"social"`` is
    refused, since its α helps the contagion.
    """
    if form == "social":
        raise ValueError("form 'social' has no critical alpha: its alpha helps the contagion")

    def excess(alpha: float) -> float:
        return reproduction_number(c, n_c, p, alpha, form) - 1

    return 0.0 if excess(0.0) <= 0 else float(brentq(excess, 0.0, 1.0, xtol=1e-13))


def outbreak_size(c: int, n_c: int, p: float, alpha: float, form: Form = "rule") -> float:
    """The mean size E of an outbreak from one first case (Eqs. 7 and 8); infinite if R_e ≥ 1.

    It counts the cases who get to transmit, the first among them, and leaves out those who are
    traced. The parameters are those of `next_generation_matrix`, as numbers.

    Examples
    --------
    >>> round(outbreak_size(2, 6, 0.1, 0.0), 6)
    2.2
    """
    matrix = _numeric_matrix(c, n_c, p, alpha, form)
    if _spectral_radius(matrix) >= 1:
        return math.inf
    infectious = np.array([motif.infectious for motif in motifs(c, form)], dtype=float)
    infectious[0] = 0  # the case in a Z_1 was counted in the clique that infected them
    subtree = np.linalg.solve(np.eye(len(matrix)) - matrix.T, infectious)
    return float(1 + n_c * matrix[:, 0] @ subtree)


def _numeric_matrix(c: int, n_c: int, p: float, alpha: float, form: Form) -> NDArray[np.float64]:
    n_c = whole_number("n_c", n_c, minimum=1)
    p = probability("p", p)
    alpha = probability("alpha", alpha)
    return np.asarray(next_generation_matrix(c, n_c, p, alpha, form))


def _spectral_radius(matrix: NDArray[np.float64]) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
