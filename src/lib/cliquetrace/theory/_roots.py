"""Every value of a probability at which a growth factor is 1."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

# Large groups and hubs squeeze the interesting part of a curve against 0 or 1.
_NEAR_ENDS = np.geomspace(1e-6, 0.02, 10)
_GRID: list[float] = sorted(np.r_[np.linspace(0, 1, 33), _NEAR_ENDS, 1 - _NEAR_ENDS].tolist())
#: A growth factor this close to 1 is at the threshold.
ROUNDING = 1e-13

Curve = Callable[[float], float]


def unit_crossings(growth: Curve, name: str) -> list[float]:
    """Ascending points of [0, 1] where `growth` meets 1, or leaps over it to infinity."""

    @cache
    def margin(x: float) -> float:
        """Has the sign of growth - 1, but stays finite."""
        value = growth(float(x))
        if math.isnan(value):
            raise FloatingPointError(f"the reproduction number is not a number at {name}={x}")
        return 1 - 2 / (1 + value)

    def sign(x: float) -> float:
        return 0 if abs(margin(x)) <= ROUNDING else math.copysign(1, margin(x))

    if not any(map(sign, _GRID)):
        raise ValueError(
            f"the reproduction number is 1 for every value of {name}: there is no threshold"
        )

    points = sorted({*_GRID, *_turning_points(margin)})
    roots = [0.0] if sign(0.0) == 0 else []
    for left, right in pairwise(points):
        if sign(left) * sign(right) < 0:
            roots.append(_crossing(margin, left, right))
        elif sign(right) == 0 and sign(left) != 0:
            roots.append(right)
        elif right == 1 and sign(right) == 0:
            # A run of points within rounding of the threshold is one root; prefer the exact end.
            roots[-1] = 1.0
    return roots


def _turning_points(margin: Curve) -> Iterator[float]:
    """Peaks below zero and troughs above it, refined: each may hide two crossings in one cell."""
    padded = [_GRID[0], *_GRID, _GRID[-1]]
    for left, middle, right in zip(padded, padded[1:], padded[2:], strict=False):
        for side in (1.0, -1.0):
            here = side * margin(middle)
            rises = [side * margin(x) - here for x in (left, right)]
            if here >= -ROUNDING and min(rises) >= 0 and max(rises) > ROUNDING:
                found = minimize_scalar(
                    lambda x, side=side: side * margin(x),
                    bounds=(left, right),
                    method="bounded",
                    options={"xatol": 1e-6 * (right - left)},
                )
                if found.fun < here - ROUNDING:
                    yield float(found.x)


def _crossing(margin: Curve, left: float, right: float) -> float:
    # A diverging moment makes the growth factor infinite right up to an end of the range.
    if left == 0 and margin(right) == margin(1e-12) == 1:
        return 0.0
    if right == 1 and margin(left) == margin(1 - 1e-12) == 1:
        return 1.0
    return float(brentq(margin, left, right, xtol=1e-18, rtol=1e-14, maxiter=500))
