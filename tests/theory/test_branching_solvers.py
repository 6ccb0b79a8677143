import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cliquetrace as ct
from cliquetrace.theory._branching import escape_probability, growth_factor, other_members

MIXED = (
    ct.Population.joint((2, 3), {(0, 0): 1, (1, 2): 2, (3, 0): 1}) + ct.Population(4, {0: 1, 2: 1})
)._layers
SEPARATE = ct.Population.joint((2, 2), {(3, 0): 1, (0, 5): 1})._layers
HUBS = ct.Population(2, ct.power_law(2.5, 1))
seeds = st.integers(0, 2**32)


@given(seeds)
def test_growth_factor_is_the_radius_of_the_matrix_over_ages(seed: int) -> None:
    spreaders = np.random.default_rng(seed).random((3, 4)) ** 3
    # State (layer, age of the group): groups grow older, and their spreaders enter new ones.
    matrix = np.kron(np.eye(3), np.eye(4, k=1))
    matrix[:, ::4] += (spreaders[:, :, None] * MIXED.excess[:, None, :]).reshape(12, 3)
    radius = np.abs(np.linalg.eigvals(matrix)).max()
    assert growth_factor(list(spreaders), MIXED) == pytest.approx(radius, rel=1e-11)


def test_growth_factor_survives_long_delays_far_below_the_threshold() -> None:
    spreaders = np.r_[1e-200, np.zeros(98), 1e-300]
    assert growth_factor([spreaders], ct.Population(2, 2)._layers) == pytest.approx(1e-3)


def test_only_layers_that_can_sustain_a_chain_count() -> None:
    assert growth_factor([], ct.Population(3, 0)._layers) == 0
    assert growth_factor([[5.0]], ct.Population(9, 1)._layers) == 0
    assert growth_factor([[0.5], [0.5]], SEPARATE) == pytest.approx(2)
    assert growth_factor([[1e-9]], HUBS._layers) == math.inf
    assert growth_factor([[0.0], [0.5]], (HUBS + ct.Population(2, 4))._layers) == pytest.approx(1.5)


@given(seeds)
def test_escape_probability_agrees_with_plain_iteration(seed: int) -> None:
    reach = np.random.default_rng(seed).dirichlet([2, 1, 1, 1], size=3)
    if abs(growth_factor(list(reach @ np.arange(4)), MIXED) - 1) < 0.15:
        reach = (reach + np.eye(4)[3]) / 2
    dies = np.zeros(3)
    for _ in range(300):
        onward = [MIXED.pgf(dies, (a,)) / MIXED.mean[a] for a in range(3)]
        dies = np.array([np.polyval(p[::-1], x) for p, x in zip(reach, onward, strict=True)])
    assert escape_probability(list(reach), MIXED) == pytest.approx(1 - MIXED.pgf(dies), abs=1e-10)


@pytest.mark.parametrize("above", [1e-2, 1e-6, 1e-10])
def test_escape_probability_keeps_its_digits_just_above_the_threshold(above: float) -> None:
    p = 0.5 + above
    link = (2 * p - 1) / p
    expected = link * (3 - 3 * link + link**2)
    found = escape_probability([[1 - p, p]], ct.Population(2, 3)._layers)
    assert found == pytest.approx(expected, rel=1e-14 / above, abs=0)


def test_escape_probability_in_degenerate_cases() -> None:
    ring = ct.Population(2, 2)._layers
    assert escape_probability([[0, 1]], ring) == 1
    assert escape_probability([[1e-9, 1 - 1e-9]], ring) == 0
    assert escape_probability([[0.5, 0.5]], ct.Population(2, 3)._layers) == 0
    assert escape_probability([[0, 1]], ct.Population(2, 1)._layers) == 0
    assert escape_probability([], ct.Population(2, 0)._layers) == 0
    alternating = (ct.Population(2, 1) + ct.Population(2, 1))._layers
    assert escape_probability([[0, 1], [0, 1]], alternating) == 1


def test_a_critical_layer_does_not_disturb_a_separate_one() -> None:
    alone = escape_probability([[0.5, 0.5]], ct.Population(2, 5)._layers)
    assert alone > 0.5
    assert escape_probability([[0.5, 0.5], [0.5, 0.5]], SEPARATE) == pytest.approx(alone / 2)


@pytest.mark.parametrize("p", [1e-8, 1e-12])
def test_escape_probability_with_a_diverging_moment_follows_its_power_law(p: float) -> None:
    # Near 1, G1(1 - u) = 1 - 2 sqrt(pi u) / zeta(3/2), so u = p (1 - G1) has a closed form.
    link = (2 * p * math.sqrt(math.pi) / float(mpmath.zeta(1.5))) ** 2
    found = escape_probability([[1 - p, p]], HUBS._layers)
    assert found == pytest.approx(HUBS.memberships.mean * link, rel=1e-6, abs=0)


def test_other_members_is_size_biased_and_bounded() -> None:
    assert other_members(ct.Distribution.of({0: 5, 1: 1, 3: 1})) == pytest.approx([0.25, 0, 0.75])
    with pytest.raises(ct.NoExactTheory, match=r"largest group size.*simulate"):
        other_members(ct.power_law(3.5, 2))
    with pytest.raises(ct.NoExactTheory, match="up to 10, not 11"):
        other_members(ct.Distribution.of(11), largest=10)
