from collections import defaultdict
from itertools import islice
from math import comb
from typing import Any

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cliquetrace as ct
from cliquetrace.theory._quarantine import _cavity, _map

KINDS = [ct.PromptQuarantine, ct.RegularTesting]
SIZES, MEMBERSHIPS = {1: 0.25, 3: 0.25, 5: 0.5}, {0: 0.25, 1: 0.25, 3: 0.5}


def first_steps(module: Any, model: Any, population: ct.Population, seed: float) -> np.ndarray:
    return np.array(list(islice(module.course(model, population._layers, seed), 12)))


def scattered(s: int, stay: Any, spread: Any, leave: Any) -> dict[tuple[int, int], Any]:
    return {
        (a, b): comb(s, a) * comb(s - a, b) * stay**a * spread**b * leave ** (s - a - b)
        for a in range(s + 1)
        for b in range(s - a + 1)
    }


def literal_steps(model: Any, seed: float) -> np.ndarray:
    """The cavity equations as derived: trinomial sums and plain differences, in many digits."""
    beta, f, e = map(mpmath.mpf, (model.transmission, model._detection, seed))
    found = e * f * model._first_cases_detectable
    mean_size = mpmath.mpf(sum(c * p for c, p in SIZES.items()))
    mates = {c - 1: c * p / mean_size for c, p in SIZES.items()}

    def g0(x: Any) -> Any:
        return sum(p * x**k for k, p in MEMBERSHIPS.items())

    def g1(x: Any) -> Any:
        return sum(k * p * x ** (k - 1) for k, p in MEMBERSHIPS.items() if k)

    theta = sum(p * (1 - found) ** m for m, p in mates.items())
    free = g1(theta) / g1(mpmath.mpf(1))
    table: dict[tuple[int, int], Any] = defaultdict(int)
    for m, p in mates.items():
        fates = (1 - e) * free, (e - found) * free, (1 - found) * (1 - free)
        for state, weight in scattered(m, *fates).items():
            table[state] += p * weight
    quarantined = 1 - (1 - found) * g0(theta)
    steps = [(e, e, 1 - e, 0)]
    for _ in range(11):
        q = [(1 - beta) ** i for i in range(5)]
        phi = sum(p * q[i] for (_, i), p in table.items())
        a = g1(phi) / g1(theta)
        psi = sum(p * (1 - f + f * q[i] * a) ** s for (s, i), p in table.items())
        later = sum(p * q[i] * (1 - f + f * q[i] * a) ** s for (s, i), p in table.items())
        b, c = g1(psi) / g1(theta), g1(later) / g1(theta)
        old, table = table, defaultdict(int)
        for (s, i), p in old.items():
            leave = q[i] * (a - c) + (1 - f) * (1 - q[i] * a - b + q[i] * c)
            for state, weight in scattered(s, q[i] * c, (1 - f) * (b - q[i] * c), leave).items():
                table[state] += p * q[i] * weight
        infectious = (1 - e) * (1 - f) * (g0(psi) - g0(later))
        quarantined += (1 - e) * (g0(theta) - g0(later)) - infectious
        steps.append(
            ((1 - e) * (g0(theta) - g0(phi)), infectious, (1 - e) * g0(later), quarantined)
        )
        theta = later
    return np.array(steps, dtype=float)


@given(
    kind=st.sampled_from(KINDS),
    transmission=st.floats(0.05, 1),
    detection=st.floats(0.01, 0.9),
    seed=st.sampled_from([1e-12, 1e-6, 0.01, 0.3]),
)
def test_it_keeps_the_digits_of_the_literal_equations(
    kind: Any, transmission: float, detection: float, seed: float
) -> None:
    model = kind(transmission, detection)
    with mpmath.workdps(90):
        expected = literal_steps(model, seed)
    found = first_steps(_cavity, model, ct.Population(SIZES, MEMBERSHIPS), seed)
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [1e-12, 0.2])
@pytest.mark.parametrize(
    "population",
    [
        ct.Population(ct.power_law(1.5, 2, 100), ct.poisson(3, 0, 20)),
        ct.Population(SIZES, MEMBERSHIPS) + ct.Population(2, ct.power_law(3.5, 1)),
        ct.Population.joint((2, 6), {(0, 0): 1, (1, 2): 1, (4, 1): 1}),
    ],
)
def test_it_equals_the_map_at_certain_transmission(
    kind: Any, seed: float, population: ct.Population
) -> None:
    cavity, mapped = (
        first_steps(module, kind(1, 0.2), population, seed) for module in (_cavity, _map)
    )
    np.testing.assert_allclose(cavity, mapped, rtol=1e-9)


def test_without_detection_the_final_size_is_the_outbreak_probability() -> None:
    model = ct.RegularTesting(0.01, 0)
    population = ct.Population({2: 20, 100: 1}, ct.power_law(2.5, 1))
    size = ct.course(model, population, 1e-12).final_size
    assert size == pytest.approx(ct.outbreak_probability(model, population), rel=1e-8)


@pytest.mark.parametrize("transmission", [0, 0.5])
def test_certain_detection_stops_every_first_case(transmission: float) -> None:
    result = ct.course(ct.PromptQuarantine(transmission, 1), ct.Population(4, 2), 0.1)
    assert result.final_size == pytest.approx(0.1)
    assert result.quarantined[-1] == pytest.approx(1 - 0.9**7)


def test_huge_groups_are_refused() -> None:
    with pytest.raises(ct.NoExactTheory, match="up to 1,000"):
        ct.course(ct.RegularTesting(0.5, 0.5), ct.Population(100_000, 2), 0.1)
