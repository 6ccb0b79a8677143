"""The chance that a chain of infection dies out, as the papers define it."""

from collections.abc import Callable

from scipy.optimize import brentq

_ALMOST_ONE = 1 - 1e-8


def least_fixed_point(function: Callable[[float], float]) -> float:
    """Of a convex, rising map of [0, 1]. One within 1e-8 of 1 is lost in rounding, and is 1."""
    if function(0.0) <= 0:
        return 0.0
    if function(_ALMOST_ONE) >= _ALMOST_ONE:
        return 1.0
    return float(brentq(lambda x: function(x) - x, 0, _ALMOST_ONE, xtol=1e-15))
