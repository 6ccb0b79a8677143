"""The results of simulated outbreaks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cliquetrace._checks import fits_in_memory
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    SPREADERS,
    STEPS,
    STOPPED,
    Counts,
)


@dataclass(frozen=True, eq=False)
class Courses:
    """Numbers of people, indexed by ``[run, step]``.

    Step 0 is the start, before anyone is detected or reports. Step t is the state after that
    step's transmission and the quarantines which it triggers. A run that ends early is padded
    with its last state, no new cases and nobody infectious.

    Attributes
    ----------
    new_cases : ndarray
        Infected in this step.
    infectious : ndarray
        Free to transmit in the next step.
    susceptible : ndarray
        Never infected, and not in quarantine.
    quarantined : ndarray
        Quarantined in this step or before.
    """

    new_cases: Counts
    infectious: Counts
    susceptible: Counts
    quarantined: Counts


@dataclass(frozen=True, eq=False)
class Outbreaks:
    """Simulated outbreaks. Each array has one entry per run.

    Attributes
    ----------
    n_people : int
        The size of the network.
    infected : ndarray
        People ever infected, first cases and quarantined cases included.
    quarantined : ndarray
        People ever quarantined, infected or not.
    spreaders : ndarray
        Cases who were free to transmit. For ``BackwardTracing``, those who do not report.
    steps : ndarray
        Steps until nobody was infectious, or until ``stop_at``.
    stopped : ndarray
        Whether the run reached ``stop_at``. Its counts are then lower bounds.
    courses : Courses or None
        The state after each step, if it was recorded.
    """

    n_people: int
    infected: Counts
    quarantined: Counts
    spreaders: Counts
    steps: Counts
    stopped: NDArray[np.bool_]
    courses: Courses | None = None


def from_results(n_people: int, results: Counts, log: Counts | None) -> Outbreaks:
    """Unpack what the kernels wrote: a row of results per run, and a row of the log per step."""
    infected, quarantined, spreaders, steps = (
        results[:, column].copy() for column in (CASES, EVER_QUARANTINED, SPREADERS, STEPS)
    )
    courses = None if log is None else _padded(log, steps)
    stopped = results[:, STOPPED] != 0
    return Outbreaks(n_people, infected, quarantined, spreaders, steps, stopped, courses)


def check_record(runs: int, steps: int) -> None:
    """Refuse courses that cannot fit. One run's steps tell, since all are padded to the longest."""
    fits_in_memory(f"the record of {runs:,} runs of up to {steps:,} steps", 41 * runs * (steps + 1))


def _padded(log: Counts, steps: Counts) -> Courses:
    clock = np.arange(steps.max(initial=0) + 1)
    check_record(len(steps), len(clock) - 1)
    first_rows = np.cumsum(steps + 1) - (steps + 1)
    rows = first_rows[:, None] + np.minimum(clock, steps[:, None])
    new_cases, infectious, susceptible, quarantined = (column[rows] for column in log.T)
    ended = clock > steps[:, None]
    new_cases[ended] = infectious[ended] = 0
    return Courses(new_cases, infectious, susceptible, quarantined)
