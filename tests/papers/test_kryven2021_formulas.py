"""The formulas of Kryven and Stegehuis against direct sums and the exact theory."""

import math
from collections.abc import Callable

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import cliquetrace as ct
from cliquetrace.papers import kryven2021 as paper

REGULAR, TRIANGLES = ct.Population(2, 4), ct.Population(3, 2)
HUBS = ct.Population(2, ct.power_law(2.65, 2))
BOTH = ct.Population.joint(group_sizes=(2, 3), memberships={(3, 0): 1, (1, 2): 2})
probabilities = st.one_of(st.sampled_from([0.0, 1.0]), st.floats(0.01, 0.99))


@given(st.integers(0, 40), probabilities, probabilities)
def test_delta_is_the_mean_of_one_over_one_more_than_the_tracers(
    k: int, p_s: float, p_t: float
) -> None:
    tracers = np.arange(k + 1)
    expected = binom.pmf(tracers, k, (1 - p_s) * p_t) @ (1 / (tracers + 1))
    assert paper.delta_immediate(k, p_s, p_t) == pytest.approx(expected)
    assert paper.delta_delayed(k, p_s, p_t, math.log(2)) == pytest.approx((1 + expected) / 2)


def test_the_asymptote() -> None:
    exact = paper.delta_immediate(1e7, 0.8, 0.6)
    assert paper.delta_asymptote(1e7, 0.8, 0.6) == pytest.approx(exact, rel=1e-6)


@settings(max_examples=20, deadline=None)
@given(st.sampled_from([REGULAR, HUBS]), probabilities, probabilities, st.none() | probabilities)
def test_both_thresholds_are_exact(
    population: ct.Population, p_s: float, p_t: float, delta: float | None
) -> None:
    exact = ct.thresholds(ct.BackwardTracing(1, 1 - p_s, p_t, delta), population, "transmission")
    if delta is None:
        printed = paper.critical_immediate(population, p_s, p_t)
    else:
        printed = paper.critical_delayed(population, p_s, p_t, delta)
    assert printed == pytest.approx(min(exact, default=math.inf), abs=1e-9)


@pytest.mark.parametrize(
    ("policy", "mended", "critical"),
    [
        ((0.8, 0.6, 0.9), False, 0.4304),
        ((0.8, 0.6, 0.9), True, 0.4255),
        ((0.7, 0.9, 0.2), False, 0.9315),
        ((0.7, 0.9, 0.2), True, 0.8845),
    ],
)
def test_the_thresholds_that_eq_7_implies(
    policy: tuple[float, float, float], mended: bool, critical: float
) -> None:
    below, above = (
        paper.outbreak_size(REGULAR, critical + gap, *policy, mended=mended)
        for gap in (-1e-4, 1e-4)
    )
    assert below == 0 < above


@pytest.mark.parametrize("population", [REGULAR, HUBS])
@pytest.mark.parametrize("mended", [False, True])
def test_eq_7_is_exact_without_tracing(population: ct.Population, mended: bool) -> None:
    exact = ct.outbreak_probability(ct.BackwardTracing(0.6, 0.2, 0, 0.5), population)
    assert paper.outbreak_size(population, 0.6, 0.8, 0, 0.5, mended=mended) == pytest.approx(exact)


@pytest.mark.parametrize("population", [TRIANGLES, BOTH, HUBS + TRIANGLES])
def test_mended_eq_11_is_exact_without_reports(population: ct.Population) -> None:
    exact = ct.outbreak_probability(ct.ContactTracing(0.45, 0), population)
    size = paper.clustered_outbreak_size(population, 0.45, 1, 0.6, 0.9, mended=True)
    assert size == pytest.approx(exact)


@pytest.mark.parametrize("p_t", [0.3, 1.0])
def test_tracing_does_nothing_in_mended_eq_11_if_everything_leaks(p_t: float) -> None:
    traced, untraced = (
        paper.clustered_outbreak_size(BOTH, 0.6, 0.8, p, 1, mended=True) for p in (p_t, 0)
    )
    assert traced == pytest.approx(untraced)


def test_printed_eq_11_has_an_outbreak_far_below_the_threshold() -> None:
    assert paper.clustered_outbreak_size(TRIANGLES, 0.2, 0.8, 0.6, 0.9) > 0.01
    assert paper.clustered_outbreak_size(TRIANGLES, 0.2, 0.8, 0.6, 0.9, mended=True) < 1e-15


@pytest.mark.parametrize(
    ("population", "dead_end"), [(REGULAR, (math.sqrt(2) - 1) / 2), (TRIANGLES, 1 / 4)]
)
def test_effectiveness_counts_those_who_report(population: ct.Population, dead_end: float) -> None:
    """At pi = delta = 1 it is site percolation: u = 0.2 + 0.8 u**3, or v = 0.2 + 0.8 v**2."""
    found = paper.effectiveness(population, 1, 0.8, 0.6, 1, mended=True)
    assert found == pytest.approx(0.2 + 0.8 * dead_end**4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: paper.delta_immediate(-1, 0.5, 0.5), "k must"),
        (lambda: paper.delta_delayed(1, 0.5, 0.5, -1), "delay must"),
        (lambda: paper.critical_delayed(REGULAR, 0.5, 0.5, math.nan), "delta must"),
        (lambda: paper.outbreak_size(REGULAR, 1.5, 0.5, 0.5, 0.5), "pi must"),
        (lambda: paper.critical_immediate(TRIANGLES, 0.5, 0.5), "groups of 2"),
        (lambda: paper.effectiveness(REGULAR + REGULAR, 0.5, 0.5, 0.5, 0.5), "one layer"),
    ],
)
def test_bad_input_is_named(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()
