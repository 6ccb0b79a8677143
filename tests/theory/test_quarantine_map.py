"""The map of five numbers against Eq. 17, many-digit arithmetic and simulation."""

from itertools import islice

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import cliquetrace as ct
from cliquetrace.papers import valdez2025
from cliquetrace.theory._quarantine import _map

ER7_ER3 = ct.Population(ct.poisson(7, 2, 20), ct.poisson(3, 1, 20))
OVERLAY = ct.Population({1: 1, 2: 2, 5: 1}, 1) + ct.Population(4, {0: 1, 1: 1, 3: 1})
JOINT = ct.Population.joint((2, 4), {(3, 0): 2, (1, 2): 1, (0, 0): 0.5})
MODELS = [ct.RegularTesting, ct.PromptQuarantine]

tables = st.dictionaries(st.integers(0, 7), st.integers(1, 5), min_size=1, max_size=4)
populations = st.builds(ct.Population, tables.filter(lambda table: max(table) > 0), tables)
shares = st.sampled_from([0.0, 1.0]) | st.floats(0.01, 0.99)
seeds = st.sampled_from([1e-12, 1e-6, 0.01, 0.4, 1.0])


def first_steps(model, population, seed, steps):
    """New cases, infectious, susceptible and quarantined, from step 0 to `steps`."""
    course = _map.course(model, population._layers, seed)
    return np.array(list(islice(course, steps + 1))).T


def in_many_digits(F1, G1, G0, f, seed, steps):
    """The five numbers with plain subtractions, given generating functions for mpmath."""
    f, seed = mpmath.mpf(f), mpmath.mpf(seed)
    a, b, c, d, theta = f * (1 - seed), (1 - f) * (1 - seed), seed, 0, mpmath.mpf(1)
    new_cases = [seed]
    for _ in range(steps):
        clear = F1(a + b + d)
        uninfected = G1(clear) / G1(theta)
        still_open = F1(a * uninfected + b + d)
        phi = G1(still_open) / G1(theta)
        sigma = G1(F1(b + c + d) - F1(b + d) + still_open) / G1(theta) - phi
        new_cases.append((1 - seed) * (G0(theta) - G0(clear)))
        d += a * (uninfected - phi) + b * (1 - sigma - phi)
        a, b, c, theta = a * phi, b * phi, b * sigma, still_open
    return np.array(new_cases, dtype=float)


def generating_function(distribution, *, excess):
    terms = [(int(k), mpmath.mpf(p)) for k, p in zip(*distribution.table(), strict=True)]
    if excess:
        terms = [(k - 1, k * p) for k, p in terms if k]
    total = sum(p for _, p in terms)
    return lambda x: sum(p * x**k for k, p in terms) / total


def test_meets_the_course_stored_in_the_authors_notebook():
    access, seed = valdez2025.library_parameters(f=0.3, epsilon=1e-6)
    course = ct.course(ct.RegularTesting(1, access), ER7_ER3, seed)
    stored = [1.54828514e-5, 2.97941348e-3, 4.32254774e-2]
    assert_allclose(course.new_cases[[1, 10, 17]], stored, rtol=1e-7)
    assert course.susceptible[17] == pytest.approx(0.292489901, rel=1e-7)
    assert course.final_size == pytest.approx(0.29385, abs=5e-6)


@settings(max_examples=40, deadline=None)
@given(populations, shares, st.sampled_from([1e-3, 0.1, 0.9]))
def test_equals_the_literal_equations(population, f, epsilon):
    access, seed = valdez2025.library_parameters(f, epsilon)
    literal = valdez2025.time_evolution(population, f, epsilon, 8)
    new_cases, _, susceptible, _ = first_steps(ct.RegularTesting(1, access), population, seed, 8)
    assert_allclose(new_cases, literal.new_cases, atol=1e-10)
    assert_allclose(susceptible, literal.susceptible, atol=1e-10)


@pytest.mark.parametrize("f", [0.1, 0.3, 0.36, 0.4])
def test_keeps_its_digits_for_a_seed_of_one_in_a_trillion(f):
    steps = 250 if f == 0.36 else 40
    with mpmath.workdps(70):
        exact = in_many_digits(
            generating_function(ER7_ER3.group_size, excess=True),
            generating_function(ER7_ER3.memberships, excess=True),
            generating_function(ER7_ER3.memberships, excess=False),
            *(f, 1e-12, steps),
        )
    assert_allclose(first_steps(ct.RegularTesting(1, f), ER7_ER3, 1e-12, steps)[0], exact, 1e-11)


def test_keeps_its_digits_where_a_heavy_tail_makes_the_generating_function_steep():
    def polylog(order):
        # Its expansion about x = 1, which mpmath.polylog would recompute at every call.
        series = [mpmath.zeta(order - k) / mpmath.factorial(k) for k in range(40)][::-1]

        def at(x):
            log = min(mpmath.log(x), 0)
            return mpmath.gamma(1 - order) * (-log) ** (order - 1) + mpmath.polyval(series, log)

        return lambda x: at(x) / at(1)

    with mpmath.workdps(60):
        Li, dLi = polylog(mpmath.mpf(2.75)), polylog(mpmath.mpf(1.75))
        exact = in_many_digits(lambda x: x**2, lambda x: dLi(x) / x, Li, 0.25, 1e-12, 10)
    population = ct.Population(3, ct.power_law(2.75, 1))
    assert_allclose(first_steps(ct.RegularTesting(1, 0.25), population, 1e-12, 10)[0], exact, 1e-9)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", [1e-12, 0.05])
def test_two_identical_layers_equal_one_with_their_summed_memberships(model, seed):
    sizes = {2: 1, 3: 2, 6: 1}
    apart = ct.Population(sizes, {0: 1, 2: 3}) + ct.Population(sizes, {0: 1, 2: 3})
    together = ct.Population(sizes, {0: 1, 2: 6, 4: 9})
    assert_allclose(
        first_steps(model(1, 0.1), apart, seed, 40),
        first_steps(model(1, 0.1), together, seed, 40),
        rtol=1e-10,
    )


@settings(max_examples=60, deadline=None)
@given(populations | st.sampled_from([OVERLAY, JOINT]), st.sampled_from(MODELS), shares, seeds)
def test_everybody_is_accounted_for(population, model, detection, seed):
    course = first_steps(model(1, detection), population, seed, 10)
    new_cases, infectious, susceptible, quarantined = course
    assert np.all((course >= 0) & (course <= 1 + 1e-15))
    assert np.all(infectious <= new_cases + 1e-15)
    assert np.all(np.diff(susceptible) <= 1e-15)
    assert np.all(np.diff(quarantined) >= 0)
    # Whoever is neither susceptible nor quarantined has been infectious, but for first cases
    # who were stopped before their step.
    first_spreaders = seed
    if model is ct.PromptQuarantine:
        sizes = population._layers.group_sizes
        calm = [size.pgf(1 - seed * detection, 1) / size.mean for size in sizes]
        first_spreaders *= (1 - detection) * population._layers.pgf(calm)
    spreaders = first_spreaders + np.cumsum(infectious[1:])
    assert_allclose(susceptible[1:] + quarantined[1:] + spreaders, 1, atol=1e-13)


@pytest.mark.parametrize("population", [ER7_ER3, OVERLAY])
def test_nobody_is_quarantined_without_tests(population):
    assert not first_steps(ct.RegularTesting(1, 0), population, 1e-6, 30)[3].any()


@pytest.mark.parametrize("population", [ER7_ER3, OVERLAY, JOINT])
def test_a_tiny_seed_grows_by_the_reproduction_number(population):
    model = ct.RegularTesting(1, 0.1)
    new_cases = first_steps(model, population, 1e-60, 40)[0]
    growth = ct.reproduction_number(model, population)
    assert new_cases[-1] / new_cases[-2] == pytest.approx(growth, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("population", [ER7_ER3, OVERLAY, JOINT])
def test_agrees_with_simulation(model, population):
    people, steps, rng = 30_000, 4, np.random.default_rng(1)
    runs = []
    for _ in range(30):
        network = population.sample(people, rng=rng)
        run = ct.simulate(model(1, 0.2), network, rng=rng, initial_fraction=0.03, record=True)
        fields = ("new_cases", "infectious", "susceptible", "quarantined")
        runs.append([getattr(run.courses, name)[0, : steps + 1] / people for name in fields])
    error = np.std(runs, axis=0, ddof=1) / np.sqrt(len(runs))
    gap = np.mean(runs, axis=0) - first_steps(model(1, 0.2), population, 0.03, steps)
    assert np.all(np.abs(gap) <= 5 * error + 1 / people)
