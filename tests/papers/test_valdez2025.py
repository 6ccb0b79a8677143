"""The equations of Valdez (2025), as the paper writes them."""

from itertools import product
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import cliquetrace as ct
from cliquetrace.papers import valdez2025 as paper

ER7_ER3 = ct.Population(ct.poisson(7, 2, 20), ct.poisson(3, 1, 20))
SMALL = ct.Population({2: 1, 4: 2}, {1: 1, 3: 1})


@given(st.floats(0, 1), st.floats(0, 1))
def test_library_parameters_give_the_papers_start(f, epsilon):
    access, seed = paper.library_parameters(f, epsilon)
    assert 0 <= access <= 1
    assert (1 - seed) * access == pytest.approx(f, abs=1e-15)
    assert (1 - seed) * (1 - access) == pytest.approx((1 - f) * (1 - epsilon), abs=1e-15)


def test_eq_16_on_a_regular_network():
    # Two further cliques, each with six others who must all lack tests.
    assert paper.reproduction_number(ct.Population(7, 3), 0.2) == pytest.approx(2 * 6 * 0.8**6)


@pytest.mark.parametrize("f", [0, 0.1, 0.369, 1])
@pytest.mark.parametrize(
    "population",
    [ER7_ER3, SMALL, ct.Population(3, 0), ct.Population(3, ct.power_law(2.5, 1))],
    ids=str,
)
def test_eq_16_is_exact(population, f):
    exact = ct.reproduction_number(ct.RegularTesting(1, f), population)
    assert paper.reproduction_number(population, f) == pytest.approx(exact, rel=1e-12)


def test_meets_the_course_stored_in_the_authors_notebook():
    solution = paper.time_evolution(ER7_ER3, f=0.3, epsilon=1e-6, steps=17)
    stored = [1.54828514e-5, 2.97941348e-3, 4.32254774e-2]
    assert_allclose(solution.new_cases[[1, 10, 17]], stored, rtol=1e-7)
    assert solution.susceptible[17] == pytest.approx(0.292489901, rel=1e-7)


def test_eq_27_is_multinomial():
    cliques = paper.time_evolution(SMALL, f=0.3, epsilon=0.2, steps=0).open_cliques
    for make_up in product(range(5), repeat=3):
        ways = factorial(sum(make_up)) / np.prod([factorial(count) for count in make_up])
        chance = ways * np.prod(np.power([0.3, 0.56, 0.14], make_up))
        assert cliques[make_up] == pytest.approx(SMALL.group_size.pmf(sum(make_up)) * chance)


def test_open_cliques_have_a_place_for_each_membership_of_the_susceptible():
    solution = paper.time_evolution(ct.Population(4, 3), f=0.2, epsilon=0.05, steps=3)
    tested, untested, _ = np.indices(solution.open_cliques.shape)
    places = np.sum((tested + untested) * solution.open_cliques)
    assert places / 4 == pytest.approx(solution.susceptible[-1])


def test_eq_27_as_printed_does_not_add_up_to_one():
    start = paper.time_evolution(ct.Population(4, 3), 0.3, 0.1, 0, as_printed=[27])
    assert start.open_cliques.sum() == pytest.approx((0.3 + 0.9 * 0.7 + 0.1 * 0.3) ** 4)


def test_eq_18_as_printed_gives_negative_probabilities():
    printed = paper.time_evolution(ER7_ER3, 0.3, 1e-6, 1, as_printed=[18])
    mended = paper.time_evolution(ER7_ER3, 0.3, 1e-6, 1)
    assert printed.open_cliques.min() < -1e-3
    assert mended.open_cliques.min() >= 0


def course_with(ratios):
    """New cases for which R_t is ratios[t - 1]."""
    return np.cumprod([1e-6, *ratios])


@pytest.mark.parametrize(
    ("t", "found"), [(2, False), (3, False), (4, True), (10, True), (11, False)]
)
def test_a_rise_counts_only_between_steps_3_and_10(t, found):
    ratios = np.linspace(2, 1.9, 12)
    ratios[t - 1 :] += 0.05
    assert paper.is_superexponential(course_with(ratios)) is found


def test_neither_exponential_growth_nor_a_slowing_decline_is_superexponential():
    assert not paper.is_superexponential(course_with([1.1] * 12))
    assert not paper.is_superexponential(course_with([3, 3, 2, 0.5, 0.6, 0.7]))
    assert not paper.is_superexponential([0.1, 0.9, 0.0])


@pytest.mark.parametrize(("f", "found"), [(0.1, False), (0.3, False), (0.365, True)])
def test_the_three_courses_of_fig_8(f, found):
    assert paper.is_superexponential(paper.time_evolution(ER7_ER3, f, 1e-6, 10).new_cases) is found


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: paper.library_parameters(1.2, 0.1), "f must"),
        (lambda: paper.library_parameters(0.2, np.nan), "epsilon must"),
        (lambda: paper.reproduction_number(SMALL + SMALL, 0.2), "is an overlay"),
        (lambda: paper.time_evolution(SMALL, 0.2, 0.1, -1), "steps must"),
        (lambda: paper.time_evolution(SMALL, 0.2, 0.1, 1, as_printed=[17]), "as_printed"),
        (lambda: paper.time_evolution(ct.Population(500, 2), 0.2, 0.1, 1), "at most 200"),
        (lambda: paper.time_evolution(ct.Population(3, ct.power_law(3, 1)), 0, 0, 1), "bounded"),
        (lambda: paper.is_superexponential(course_with([2, 2, 2])), "ends while it grows"),
        (lambda: paper.is_superexponential([[1.0, 2.0]]), "one course"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
