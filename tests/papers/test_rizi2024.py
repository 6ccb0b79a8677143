"""The motif matrices, against the authors' stored curves, enumeration and simulation."""

import csv
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from traced_clique import history, mean_count

import cliquetrace as ct
from cliquetrace.papers import rizi2024 as paper

DATA = Path(__file__).parents[3] / "shared" / "data" / "rizi2024"
FORMS = {"mean_field": "D1", "sirq": "rule", "complex_contagion": "complex"}
P, ALPHA, N_C = sympy.symbols("p alpha n_c")
probabilities = st.sampled_from([0.0, 1.0]) | st.floats(0.05, 0.95)


def stored(name: str) -> list[tuple[int, int, float, float, Any, float]]:
    """The rows of one of the authors' files, as c, n_c, p, alpha, form and value."""
    if not (DATA / name).exists():
        pytest.skip(f"the authors' results are not in {DATA}")
    with (DATA / name).open(encoding="utf-8") as file:
        return [
            (
                int(row["c"]),
                int(row["r"]) // (int(row["c"]) - 1),
                float(row["p"]),
                float(row["alpha"]),
                FORMS[row["model"]],
                float(row["value"]),
            )
            for row in csv.DictReader(file)
        ]


def test_the_authors_reproduction_numbers() -> None:
    rows = stored("fig06ac_Re_theory.csv")
    found = [paper.reproduction_number(*row[:5]) for row in rows]
    assert found == pytest.approx([row[5] for row in rows], rel=1e-6)


def test_the_authors_critical_curves() -> None:
    rows = stored("fig07_11_critical_theory.csv")
    found = [paper.critical_alpha(c, n_c, p, form) for c, n_c, p, _, form, _ in rows]
    assert found == pytest.approx([row[5] for row in rows], abs=1e-4)  # their bisection's limit


def test_the_authors_simulated_thresholds() -> None:
    rows = stored("fig07_11_critical_simulation.csv")
    found = [paper.critical_p(c, n_c, alpha) for c, n_c, _, alpha, _, _ in rows]
    # They are grid points, at peaks that lie within about N^(-1/3) = 2% of the threshold.
    assert found == pytest.approx([row[5] for row in rows], rel=0.03)


def test_the_authors_simulated_sizes_away_from_the_threshold() -> None:
    rows = [
        row
        for row in stored("fig10_12_subcritical_simulation.csv")
        if paper.reproduction_number(*row[:5]) < 0.75  # their 5,000 people cut larger ones short
    ]
    assert len(rows) > 100
    found = [paper.outbreak_size(*row[:5]) for row in rows]
    assert found == pytest.approx([row[5] for row in rows], rel=0.03)


@pytest.mark.parametrize(
    ("number", "c", "n_c", "form"),
    [
        ("I", 3, 3, "rule"),
        ("I", 3, 3, "D1"),
        ("II", 3, 3, "complex"),
        ("III", 4, N_C, "rule"),
        ("III", 4, N_C, "D1"),
        ("IV", 4, N_C, "social"),
    ],
)
def test_printed_tables(number: str, c: int, n_c: Any, form: Any) -> None:
    derived = paper.next_generation_matrix(c, n_c, P, ALPHA, form)
    assert (derived - paper.printed_table(number)).expand().is_zero_matrix


@settings(max_examples=25)
@given(st.integers(2, 6), probabilities, probabilities, st.booleans())
def test_matrix_equals_enumeration(c: int, p: float, alpha: float, short: bool) -> None:
    form: Any = "short" if short else "rule"
    lone_clique = paper.next_generation_matrix(c, 1, p, alpha, form)
    infectious = np.array([motif.infectious for motif in paper.motifs(c, form)])
    for t, states in enumerate(history(c, p, alpha, short=short), start=1):
        found = infectious @ np.linalg.matrix_power(lone_clique, t)[:, 0]
        assert found == pytest.approx(mean_count(states, "I"), abs=1e-12)


@pytest.mark.parametrize(("c", "n_c", "p"), [(2, 6, 0.5), (7, 3, 0.2), (16, 2, 0.1), (48, 2, 0.02)])
def test_spectral_radius_equals_the_percolation_theory(c: int, n_c: int, p: float) -> None:
    expected = ct.reproduction_number(ct.ContactTracing(p, 0.25), ct.Population(c, n_c))
    assert paper.reproduction_number(c, n_c, p, 0.25) == pytest.approx(expected, rel=1e-10)


def test_eq_d1_parts_from_the_rule_at_cliques_of_five() -> None:
    rule, printed = (paper.reproduction_number(5, 2, 0.5, 0.25, form) for form in ("rule", "D1"))
    assert printed > rule + 1e-4


def test_symbolic_and_numeric_matrices_agree() -> None:
    symbolic = paper.next_generation_matrix(4, N_C, P, ALPHA, "short")
    numbers = np.array(symbolic.subs({N_C: 3, P: 0.3, ALPHA: 0.6}), dtype=float)
    assert numbers == pytest.approx(paper.next_generation_matrix(4, 3, 0.3, 0.6, "short"))


@pytest.mark.parametrize(("c", "n_c"), [(2, 6), (3, 3), (7, 2)])
def test_closed_formulas_are_ends_of_the_critical_curve(c: int, n_c: int) -> None:
    alpha = paper.critical_alpha(c, n_c, 1.0)
    assert paper.extreme_alpha(c, n_c) == pytest.approx(alpha)
    assert paper.extreme_branching(c, n_c) == pytest.approx((n_c * (c - 1) - 1) * (1 - alpha))
    assert paper.extreme_branching(10**9, n_c) == pytest.approx(paper.extreme_branching_limit(n_c))
    assert paper.critical_p(c, n_c, paper.extreme_alpha(c, n_c)) == pytest.approx(1)
    assert math.isnan(paper.critical_p(c, n_c, alpha + 0.01))
    assert paper.tree_reproduction_number(n_c, 0.4, 0.3) == pytest.approx(
        paper.reproduction_number(2, n_c, 0.4, 0.3)
    )


def test_outbreak_sizes_equal_simulation() -> None:
    network = ct.Population(5, 2).sample(50_000, rng=1)
    simulated: dict[Any, Any] = {
        "rule": ct.simulate(ct.ContactTracing(0.25, 0.4), network, 100_000, rng=2).spreaders,
        "complex": paper.simulate_complex_contagion(network, 0.25, 0.4, 100_000, rng=3),
    }
    for form, sizes in simulated.items():
        expected = paper.outbreak_size(5, 2, 0.25, 0.4, form)
        assert sizes.mean() == pytest.approx(expected, abs=4.5 * sizes.std() / math.sqrt(1e5))
    assert paper.outbreak_size(5, 2, 0.9, 0.1) == math.inf


def test_complex_contagion_fills_every_run_of_a_long_job() -> None:
    ring = ct.Network.from_edges([(k, (k + 1) % 1000) for k in range(1000)])
    assert (paper.simulate_complex_contagion(ring, 1.0, 0.0, 2500, rng=1) == 1000).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: paper.motifs(1), "c must"),
        (lambda: paper.motifs(1000), "limit"),
        (lambda: paper.next_generation_matrix(3, 2.5, 0.5, 0.5), "n_c must"),
        (lambda: paper.next_generation_matrix(3, 3, math.nan, ALPHA), "p must"),
        (lambda: paper.reproduction_number(3, 3, 0.5, ALPHA), "alpha must"),
        (lambda: paper.critical_p(3, 3, 1.5), "alpha must"),
        (lambda: paper.critical_alpha(3, 3, 0.5, "social"), "social"),
        (lambda: paper.outbreak_size(3, 3, 0.1, 0.5, "exact"), "form must"),  # type: ignore[arg-type]
        (lambda: paper.extreme_alpha(3, 1), "n_c must"),
        (lambda: paper.printed_table("V"), "number must"),
        (lambda: paper.simulate_complex_contagion(ct.Network.from_edges([]), 0.5, 0.5), "nobody"),
    ],
)
def test_bad_arguments_are_named(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()
