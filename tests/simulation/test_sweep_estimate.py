"""The estimate's statistics and scaling, with a clock that counts cases rather than seconds."""

from types import SimpleNamespace

import numpy as np
import pytest
from sweep_helpers import TRIANGLES, mixed_plan

import cliquetrace as ct
from cliquetrace.simulation import _estimate
from cliquetrace.simulation._experiment import Stream

SECONDS_PER_CASE = 1e-6


@pytest.fixture
def case_clock(monkeypatch):
    now, run = [0.0], Stream.run

    def ticking(*arguments):
        outbreaks = run(*arguments)
        now[0] += SECONDS_PER_CASE * int(outbreaks.infected.sum())
        return outbreaks

    monkeypatch.setattr(Stream, "run", ticking)
    monkeypatch.setattr(_estimate, "time", SimpleNamespace(thread_time=lambda: now[0]))
    monkeypatch.setattr(_estimate, "_CACHE_EXPONENT", 0)
    # A stand-in of 12,500 people, and no time for sampling.
    monkeypatch.setattr(_estimate, "_SAMPLING_SECONDS", 1e-3)
    monkeypatch.setattr(_estimate._bounds, "_SECONDS_PER_MEMBERSHIP", 2e-8)


@pytest.mark.parametrize(
    ("people", "options"),
    [
        (2000, {"runs": 200}),
        (100_000, {"runs": 60}),
        (100_000, {"runs": 200, "stop_at": 20_000}),
        (100_000, {"runs": 4, "initial_fraction": 0.05}),
    ],
)
def test_the_estimate_follows_the_work(case_clock, people, options):
    models = [ct.ContactTracing(p, 0.2) for p in np.linspace(0.1, 0.7, 5)]
    plan = [ct.Experiment(model, TRIANGLES, people, **options) for model in models]
    estimated = _estimate.estimate(plan, threads=1).seconds
    cases = sum(int(runs.infected.sum()) for runs in ct.sweep(plan, rng=0))
    assert estimated == pytest.approx(SECONDS_PER_CASE * cases, rel=0.3)


def test_memory_counts_a_network_for_each_thread_without_sampling_it(case_clock, monkeypatch):
    monkeypatch.setattr(_estimate._bounds, "memory_budget", lambda: 1e12)
    plan = [ct.Experiment(ct.ContactTracing(0.1, 0), TRIANGLES, 10**9, runs=4, networks=4)]
    one, two = (_estimate.estimate(plan, threads).peak_bytes for threads in (1, 2))
    # Each of the three billion memberships is listed twice, in four bytes.
    assert one > 24e9
    assert two == pytest.approx(2 * one, rel=0.1)


def test_any_plan_has_an_estimate(case_clock):
    assert _estimate.estimate([]).seconds == 0
    assert _estimate.estimate(dict(enumerate(mixed_plan()))).seconds > 0
    assert _estimate.estimate([ct.Experiment(ct.ContactTracing(1, 0), TRIANGLES, 0)]).seconds == 0
