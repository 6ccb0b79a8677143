"""The printed formulas against their definitions, the printed values and the exact theory."""

from collections.abc import Callable

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import cliquetrace as ct
from cliquetrace.papers import valdez2023 as paper

PROBABILITY = st.floats(0, 1)
WEIGHTS = st.dictionaries(st.integers(0, 9), st.integers(1, 5), min_size=2, max_size=4)


@settings(max_examples=50, deadline=None)
@given(st.integers(0, 100), PROBABILITY, st.integers(2, 30))
def test_eqs_2_and_a11_are_the_sum_a10(percent: int, f: float, k_C: int) -> None:
    expected = paper.epsilon_1_sum(percent / 100, f, k_C)
    assert paper.epsilon_1(percent / 100, f, k_C) == pytest.approx(expected, abs=1e-11)
    assert paper.epsilon_1_appendix(percent / 100, f, k_C) == pytest.approx(expected, abs=1e-11)


def test_eq_3_on_a_triangle() -> None:
    beta, f = 0.3, 0.2
    spreaders = 2 * beta * (1 - beta) * (1 - f) + 2 * (beta * (1 - f)) ** 2
    assert paper.epsilon_2(beta, f, 3, 4) == pytest.approx(spreaders * 3 * 2 * beta)


@pytest.mark.parametrize(("f", "k_C", "k_I", "root"), [(0.4, 7, 3, 0.729), (0.32, 5, 2, 0.788)])
def test_upper_root_of_eq_1(f: float, k_C: int, k_I: int, root: float) -> None:
    found = brentq(lambda beta: paper.r_0(beta, f, k_C, k_I) - 1, 0.6, 1)
    assert found == pytest.approx(root, abs=5e-4)


@settings(max_examples=50, deadline=None)
@given(st.integers(0, 100), st.integers(2, 12), st.integers(2, 8))
def test_regular_formulas_are_exact_at_certain_transmission(
    percent: int, k_C: int, k_I: int
) -> None:
    f = percent / 100
    model, population = ct.PromptQuarantine(1, f), ct.Population(k_C, k_I)
    assert paper.r_0(1, f, k_C, k_I) == pytest.approx(ct.reproduction_number(model, population))
    assert paper.r_0(1, paper.f_c_regular(k_C, k_I), k_C, k_I) == pytest.approx(1)
    assert paper.small_outbreak_probability_regular(f, k_C, k_I) == pytest.approx(
        1 - ct.outbreak_probability(model, population), abs=1e-7
    )


@settings(max_examples=50, deadline=None)
@given(st.integers(0, 60), WEIGHTS, WEIGHTS)
def test_appendix_c_is_exact(percent: int, sizes: dict[int, int], counts: dict[int, int]) -> None:
    k_C, k_I = ct.Distribution.of(sizes), ct.Distribution.of(counts)
    exact = ct.outbreak_probability(ct.PromptQuarantine(1, percent / 100), ct.Population(k_C, k_I))
    found = paper.small_outbreak_probability(percent / 100, k_C, k_I)
    assert found == pytest.approx(1 - exact, abs=1e-7)


def test_printed_critical_values() -> None:
    three = ct.poisson(3, 0, 20)
    assert round(paper.f_c_regular(7, 3), 4) == 0.3391
    assert round(paper.f_c(5, 2), 3) == 0.293
    assert round(paper.f_c(ct.poisson(7, 0, 20), three), 3) == 0.369
    assert round(paper.f_c(ct.power_law(1.5, 2, 100), three), 3) == 0.226


def test_c5_solves_c4() -> None:
    expected = paper.f_c(ct.poisson(7, 0, 80), ct.poisson(3, 0, 80))
    assert paper.f_c_poisson(7, 3) == pytest.approx(expected)
    assert 0 < paper.f_c_poisson(1000, 3) < 0.01


def test_susceptibility() -> None:
    assert paper.susceptibility([0.1, 0.3], 1000) == pytest.approx(1000 * 0.01 / 0.2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: paper.r_0(1.2, 0.1, 7, 3), "beta"),
        (lambda: paper.r_0(0.2, float("nan"), 7, 3), "f must"),
        (lambda: paper.epsilon_1(0.2, 0.1, 1), "k_C"),
        (lambda: paper.f_c_regular(7, 1), "k_I"),
        (lambda: paper.f_c(2, ct.poisson(0.5, 0, 9)), "no epidemic"),
        (lambda: paper.f_c_poisson(0.5, 0.5), "product"),
        (lambda: paper.susceptibility([3, 500], 1000), "shares"),
    ],
)
def test_bad_arguments_are_named(call: Callable[[], float], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()
