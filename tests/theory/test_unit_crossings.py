import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cliquetrace.theory._roots import unit_crossings


@given(
    centre=st.floats(0.001, 0.999),
    half_gap=st.sampled_from([1e-6, 1e-5, 1e-4, 5e-4]),
    side=st.sampled_from([-1, 1]),
)
def test_two_close_crossings_are_both_found(centre: float, half_gap: float, side: int) -> None:
    roots = unit_crossings(lambda x: math.exp(side * ((x - centre) ** 2 - half_gap**2)), "x")
    assert roots == pytest.approx([centre - half_gap, centre + half_gap], abs=half_gap / 100)


def test_a_crossing_on_a_grid_point_does_not_hide_its_neighbour() -> None:
    roots = unit_crossings(lambda x: 1 - (x - 0.5) * (x - 0.501), "x")
    assert roots == pytest.approx([0.5, 0.501], abs=1e-10)


def test_a_peak_that_falls_just_short_is_no_crossing() -> None:
    assert unit_crossings(lambda x: 1 - 1e-10 - (x - 0.3) ** 2, "x") == []


def test_a_peak_that_only_touches_is_one_root() -> None:
    assert unit_crossings(lambda x: 1 - (x - 0.3) ** 2, "x") == pytest.approx([0.3], abs=1e-6)


def test_crossings_at_the_ends_are_exact() -> None:
    assert unit_crossings(lambda x: x, "x") == [1.0]
    assert unit_crossings(lambda x: 1 - x, "x") == [0.0]
    assert unit_crossings(lambda x: 1 - (1 - x) ** 4, "x") == [1.0]


def test_a_leap_to_infinity_at_an_end_is_a_threshold() -> None:
    assert unit_crossings(lambda x: math.inf if x > 0 else 0.0, "x") == [0.0]
    assert unit_crossings(lambda x: math.inf if x < 1 else 0.0, "x") == [1.0]
    assert unit_crossings(lambda x: math.inf, "x") == []


def test_a_tiny_threshold_is_not_rounded_to_zero() -> None:
    assert unit_crossings(lambda x: 1e9 * x, "x") == pytest.approx([1e-9], rel=1e-8, abs=0)


def test_a_curve_without_a_usable_answer_is_refused() -> None:
    with pytest.raises(ValueError, match="1 for every value of leak"):
        unit_crossings(lambda x: 1.0, "leak")
    with pytest.raises(FloatingPointError, match="not a number at leak"):
        unit_crossings(lambda x: math.nan, "leak")
