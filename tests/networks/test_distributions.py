import math
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import cliquetrace as ct

tables = st.dictionaries(st.integers(0, 30), st.floats(0.01, 100), min_size=1, max_size=6)


@given(tables, st.floats(0, 1), st.integers(0, 3))
def test_generating_function_is_the_polynomial(table, x, order):
    coefficients = np.array([table.get(k, 0) for k in range(31)]) / sum(table.values())
    expected = np.polynomial.Polynomial(coefficients).deriv(order)(x)
    assert ct.Distribution.of(table).pgf(x, order) == pytest.approx(expected, rel=1e-12)


@given(tables, st.floats(0.01, 1), st.floats(-25, 0))
def test_drop_keeps_its_digits(table, x, log_share):
    h = x * 10**log_share
    with mpmath.workdps(60):
        exact = sum(w * (mpmath.mpf(x) ** k - (mpmath.mpf(x) - h) ** k) for k, w in table.items())
    exact = float(exact) / sum(table.values())
    assert ct.Distribution.of(table)._drop(x, h) == pytest.approx(exact, rel=1e-12, abs=0)


def test_poisson_is_scipys_renormalised():
    values, probabilities = ct.poisson(7, 2, 20).table()
    expected = stats.poisson.pmf(values, 7)
    assert values.tolist() == list(range(2, 21))
    assert probabilities == pytest.approx(expected / expected.sum(), rel=1e-12)


@pytest.mark.parametrize(("exponent", "low"), [(2.65, 1), (2.65, 2), (3, 2), (2.05, 1), (4.5, 9)])
def test_unbounded_power_law_is_the_polylogarithm(exponent, low):
    def tail(order, x):
        head = sum(mpmath.mpf(x) ** k * mpmath.mpf(k) ** -order for k in range(1, low))
        return (mpmath.polylog(order, x) - head).real / mpmath.zeta(exponent, low)

    law = ct.power_law(exponent, low)
    with mpmath.workdps(35):
        s = mpmath.mpf(exponent)
        for x in (0.3, 0.9, 1 - 1e-9):
            expected = tail(s, x), tail(s - 1, x) / x, (tail(s - 2, x) - tail(s - 1, x)) / x**2
            found = [law.pgf(x, order) for order in range(3)]
            assert found == pytest.approx([float(e) for e in expected], rel=1e-11, abs=0)
        mean = mpmath.zeta(s - 1, low) / mpmath.zeta(s, low)
        near_one = 1 - mpmath.mpf(1e-18)
        drop = float(mean - tail(s - 1, near_one) / near_one)
    assert law.mean == pytest.approx(float(mean), rel=1e-11)
    assert law._drop(1.0, 1e-18, 1) == pytest.approx(drop, rel=1e-9, abs=0)
    assert law.pmf(low) == pytest.approx(low**-exponent / special.zeta(exponent, low), rel=1e-12)
    assert math.isinf(law.variance) == (exponent <= 3)


@pytest.mark.parametrize("h", [1e-30, 1e-41, 1e-70, 1e-300])
def test_the_drop_of_an_unbounded_law_has_no_floor(h):
    law = ct.power_law(2.5, 1)
    assert law._drop(1.0, h) / h == pytest.approx(law.mean, rel=1e-12)


def test_finite_variance_of_an_unbounded_law():
    assert ct.power_law(3.1, 1).variance == pytest.approx(stats.zipf(3.1).var(), rel=1e-10)


@pytest.mark.parametrize("law", [ct.poisson(3, 0, 9), ct.power_law(2.65, 1)], ids=repr)
def test_doubling(law):
    assert (2 * law).pgf(0.7) == pytest.approx(law.pgf(0.49), rel=1e-12)
    assert (2 * law).pmf([3, 4]) == pytest.approx([0, law.pmf(2)])
    assert eval(repr(2 * law), dict(vars(ct))) == law * 2


@pytest.mark.parametrize(
    "law", [ct.poisson(7, 2, 20), ct.power_law(1.5, 2, 100), 2 * ct.power_law(2.65, 2)], ids=repr
)
def test_samples_follow_the_distribution(law):
    drawn = law._sample(400_000, np.random.default_rng(1))
    counts = np.bincount(np.minimum(drawn, 200), minlength=201)
    probabilities = law.pmf(np.arange(200))
    expected = stats.binom(len(drawn), [*probabilities, max(1 - probabilities.sum(), 0)])
    assert np.minimum(expected.cdf(counts), expected.sf(counts - 1)).min() > 1e-7


def test_equal_distributions_survive_pickling():
    law = ct.Distribution.of({2: 1, 3: 1, 9: 0})
    assert {pickle.loads(pickle.dumps(law))} == {ct.Distribution.of({3: 0.5, 2: 0.5})}
    assert (law.low, law.high) == (2, 3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ct.poisson(-1, 0, 5), "rate"),
        (lambda: ct.poisson(math.nan, 0, 5), "rate"),
        (lambda: ct.poisson(3, 5, 2), "high must be a whole number of at least 5"),
        (lambda: ct.poisson(3, 0, 10**12), "high must be less than"),
        (lambda: ct.power_law(2, 0, 5), "low must be"),
        (lambda: ct.power_law(1, 1), "exponent must be above 1"),
        (lambda: ct.power_law(2.5, 1).table(), "no largest value"),
        (lambda: ct.power_law(2.5, 1).pgf(1.1), r"x must lie in \[0, 1\]"),
        (lambda: ct.Population({}, 2), "weights in group_size"),
        (lambda: ct.Population({2: -1, 3: 2}, 2), "weights in group_size"),
        (lambda: ct.Population(2, {1: math.nan}), "weights in memberships"),
        (lambda: ct.Population(2, {1.5: 1}), "each value in memberships"),
        (lambda: ct.Population(2.5, 2), "group_size must be a whole number"),
        (lambda: ct.Population([2, 3], 2), "group_size must be an int, a"),
        (lambda: ct.Population(2**40, 2), "32-bit"),
        (lambda: ct.Population(0, 2), "group_size is always 0"),
        (lambda: ct.Population(2, ct.power_law(2, 1)), "memberships must have a finite mean"),
        (lambda: ct.Population.joint((2, 3), {(1,): 1}), "tuple of 2 numbers"),
    ],
)
def test_impossible_distributions_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
