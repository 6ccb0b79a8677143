"""The course of both quarantine models when every contact transmits, as a map of five numbers.

A group is open until a member transmits in it or is detected. Valdez (2025, Eq. 17) has one
equation for each make-up of an open group. But members fare independently, so the generating
function of open groups keeps the form F_0(a x + b y + c z + d). Here a, b, c and d are the chances
that a member has not closed the group and is susceptible with tests, susceptible without,
infectious, or out of play. The fifth number, theta, is the chance that one of a person's groups is
still open. Each layer has its own five.

With T = a + b + c + d, and a_0 and b_0 the shares of susceptible people at the start,

    theta = F_1(T),    a = a_0 G_1(theta),    b = b_0 G_1(theta),
    T' = T - c - a_0 [G_1(theta) - G_1(F_1(T - c))],
    c' = b_0 [G_1(theta' + F_1(T - a) - F_1(T - a - c)) - G_1(theta')].

For a small seed, T and theta are close to 1 and each bracket subtracts nearly equal numbers. So we
keep 1 - T, 1 - theta and c, and ask each generating function directly how far it falls.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, repeat
from typing import Any

import numpy as np

from cliquetrace._jit import kernel, routine, template
from cliquetrace.models import PromptQuarantine, RegularTesting
from cliquetrace.networks._distributions import Distribution, Floats
from cliquetrace.networks._layers import Layers, Single
from cliquetrace.theory._course import Step

# Steps for each call of the compiled map. A call costs about as much as three steps.
_BLOCK = 32
# Longer polynomials are left to the distributions, which skip missing terms.
_LONGEST_POLYNOMIAL = 2_000

#: 1 - T, 1 - theta and c, each a number or an array with one for each layer; then the share of
#: people quarantined so far.
_State = tuple[Any, Any, Any, Any]
#: F_1, G_1 and G_0, as three `_Curve` or three arrays of coefficients.
_Curves = tuple[Any, Any, Any]
_Advance = Callable[[_Curves, float, float, _State, Floats], _State]


def course(
    model: PromptQuarantine | RegularTesting, layers: Layers, initial_fraction: float
) -> Iterator[Step]:
    """The outbreak step by step, without end, for transmission 1 and one infectious step."""
    blocks = _blocks(model, layers, initial_fraction)
    rows = chain.from_iterable(block.tolist() for block in blocks)
    # This is Step._make without its Python frame, which would cost more than the step itself.
    return map(tuple.__new__, repeat(Step), rows)


def _blocks(
    model: PromptQuarantine | RegularTesting, layers: Layers, initial_fraction: float
) -> Iterator[Floats]:
    """The same steps as the rows of arrays, a few at a time."""
    seed, detection = initial_fraction, model._detection
    yield np.array([[seed, seed, 1 - seed, 0.0]])

    polynomials = _polynomials(layers)
    curves = polynomials or _curves(layers)
    advance: _Advance = _advance_polynomials if polynomials else _advance_curves
    none = 0.0 if polynomials else np.zeros(len(layers.group_sizes))
    state: _State = (none, none, none + seed, 0.0)
    if model._first_cases_detectable:
        start = _detect_polynomials if polynomials else _detect_curves
        state = start(curves, seed * detection, seed * (1 - detection), none)

    while True:
        block = np.empty((_BLOCK if polynomials else 1, len(Step._fields)))
        state = advance(curves, (1 - seed) * detection, (1 - seed) * (1 - detection), state, block)
        yield block


# The next two functions run both compiled, on polynomials, and as they stand, on any population.
# `value(g, lost)` is g(1 - lost), and `fall(g, lost, more)` is g(1 - lost) - g(1 - lost - more).


def _detect_first_cases(
    value: Any, fall: Any, curves: _Curves, detected: float, missed: float, none: Any
) -> _State:
    """The state once detected first cases have quarantined their groups."""
    F1, G1, G0 = curves
    closers = none + detected
    closed = fall(F1, none, closers)
    quarantined = detected + (1 - detected) * fall(G0, none, closed)
    return closers, closed, missed * value(G1, closed), quarantined


def _advance(
    value: Any, fall: Any, curves: _Curves, a_0: float, b_0: float, state: _State, block: Floats
) -> _State:
    """Take one step for each row of `block`, and write the fields of `Step` into it."""
    F1, G1, G0 = curves
    closers, closed, c, quarantined = state
    for row in range(len(block)):
        # What a susceptible person's group does in this step. It has an infectious member ...
        infects = fall(F1, closers, c)
        # ... and perhaps nobody with tests to notice.
        unnoticed = np.minimum(fall(F1, closers + a_0 * value(G1, closed), c), infects)
        # Or it has none, but a member with tests is infected elsewhere.
        alarmed = a_0 * fall(G1, closed, infects)
        warns = fall(F1, closers + c, alarmed)
        orders = infects - unnoticed + warns

        block[row, 0] = (a_0 + b_0) * fall(G0, closed, infects)
        block[row, 1] = b_0 * fall(G0, closed + orders, unnoticed)
        quarantined += a_0 * fall(G0, closed, infects + warns) + b_0 * fall(G0, closed, orders)
        closers = closers + c + alarmed
        c = b_0 * fall(G1, closed + orders, unnoticed)
        closed = closed + infects + warns
        block[row, 2] = (a_0 + b_0) * value(G0, closed)
        block[row, 3] = min(quarantined, 1.0)
    return closers, closed, c, quarantined


@dataclass(frozen=True)
class _Curve:
    """Any generating function, given by g(x) and by g(x) - g(x - h)."""

    pgf: Callable[[Floats], Any]
    drop: Callable[[Floats, Floats], Any]

    def value(self, lost: Floats) -> Any:
        return self.pgf(np.maximum(1 - lost, 0.0))

    def fall(self, lost: Floats, more: Floats) -> Any:
        x = np.maximum(1 - lost, 0.0)
        # A heavy tail makes g so steep near 1 that the rounding of x would show. Two falls from
        # exactly 1 avoid that, and their difference keeps its digits unless `more` is far smaller.
        if 0 < lost.max(initial=0.0) < 1e-4 and np.all(lost**2 <= more):
            one = np.ones_like(lost)
            fallen = self.drop(one, np.minimum(lost + more, 1.0)) - self.drop(one, lost)
            return np.maximum(fallen, 0.0)
        return self.drop(x, np.minimum(more, x))


def _curves(layers: Layers) -> _Curves:
    sizes = layers.group_sizes
    mean_sizes, indices = np.array([size.mean for size in sizes]), range(len(sizes))
    F1 = _Curve(
        lambda x: np.array([sizes[k].pgf(x[k], 1) for k in indices]) / mean_sizes,
        lambda x, h: np.array([sizes[k]._drop(x[k], h[k], 1) for k in indices]) / mean_sizes,
    )
    G1 = _Curve(
        lambda x: np.array([layers.pgf(x, (k,)) for k in indices]) / layers.mean,
        lambda x, h: np.array([layers.drop(x, h, (k,)) for k in indices]) / layers.mean,
    )
    return F1, G1, _Curve(layers.pgf, layers.drop)


_detect_curves = partial(_detect_first_cases, _Curve.value, _Curve.fall)
_advance_curves = partial(_advance, _Curve.value, _Curve.fall)


@lru_cache(maxsize=64)
def _polynomials(layers: Layers) -> _Curves | None:
    """F_1, G_1 and G_0 from the highest power down, if one layer has short polynomials."""
    if len(layers.group_sizes) != 1 or not isinstance(part := layers.parts[0], Single):
        return None
    sizes, memberships = layers.group_sizes[0], part.distribution
    if any(d.high is None or d.high > _LONGEST_POLYNOMIAL for d in (sizes, memberships)):
        return None
    F0, G0 = _coefficients(sizes), _coefficients(memberships)
    return np.polyder(F0) / sizes.mean, np.polyder(G0) / memberships.mean, G0


def _coefficients(distribution: Distribution) -> Floats:
    values, probabilities = distribution.table()
    return np.bincount(values, probabilities)[::-1].astype(np.float64)


@routine
def _polynomial_value(coefficients: Floats, lost: float) -> float:
    x, total = max(1 - lost, 0.0), 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@routine
def _polynomial_fall(coefficients: Floats, lost: float, more: float) -> float:
    """Horner's rule for the slope of the chord, in which no term is negative."""
    x = max(1 - lost, 0.0)
    h = min(more, x)
    total, slope = 0.0, 0.0
    for coefficient in coefficients:
        slope = slope * (x - h) + total
        total = total * x + coefficient
    return h * slope


_detect_template, _advance_template = template(_detect_first_cases), template(_advance)


@kernel
def _detect_polynomials(curves: _Curves, detected: float, missed: float, none: Any) -> _State:
    return _detect_template(_polynomial_value, _polynomial_fall, curves, detected, missed, none)


@kernel
def _advance_polynomials(
    curves: _Curves, a_0: float, b_0: float, state: _State, block: Floats
) -> _State:
    return _advance_template(_polynomial_value, _polynomial_fall, curves, a_0, b_0, state, block)
