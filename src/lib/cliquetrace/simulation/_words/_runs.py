"""What the kernels for words share: first cases, the clock and the record of 64 runs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cliquetrace._jit import routine, template
from cliquetrace._random import Word
from cliquetrace.networks._network import Network
from cliquetrace.simulation._coins import SHARING
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTIOUS,
    RESULT_WIDTH,
    STEPS,
    STOPPED,
    SUSCEPTIBLE,
    Batch,
    Counts,
    People,
    begin,
)
from cliquetrace.simulation._sets import ONE, ZERO, clear
from cliquetrace.simulation._walk import Walk
from cliquetrace.simulation._words._links import Links, new_links, reach_all, reach_by_open_links
from cliquetrace.simulation._words._lists import (
    EVERY_RUN,
    WIDTH,
    Listed,
    Words,
    fill,
    new_listed,
    new_words,
    take,
)

#: A `Crowd` without its links takes 28, and a model's `State` up to 28.
BYTES_PER_PERSON = 56


class Crowd(NamedTuple):
    """One thread's view of the runs in a word."""

    susceptible: Words
    infectious: Listed
    #: The runs in which an open link has led to a person, at any step so far.
    reached: Words
    links: Links
    #: Indexed by [entry, run].
    tally: Words
    #: Room for a count of each run.
    counts: Words


def new_crowd(network: Network, opening: Word) -> Crowd:
    return Crowd(
        susceptible=new_words(network.n_people),
        infectious=new_listed(network.n_people),
        reached=new_words(network.n_people),
        links=new_links(network, opening),
        tally=new_words((SUSCEPTIBLE + 1) * WIDTH).reshape(-1, WIDTH),
        counts=new_words(WIDTH),
    )


@template
def transmit(walk: Walk, crowd: Crowd) -> None:
    """Replace the infectious by the susceptible whom they reach through open links."""
    if len(crowd.links.sent):
        reach_by_open_links(walk, crowd.links, crowd.infectious, crowd.reached)
    else:
        reach_all(walk, crowd.links, crowd.infectious, crowd.reached)
    take(crowd.reached, crowd.susceptible, crowd.infectious)


@template
def run_words(
    prepare: Callable[..., None],
    step: Callable[..., None],
    rule: Any,
    state: Any,
    crowd: Crowd,
    walk: Walk,
    people: People,
    batch: Batch,
) -> int:
    """Run a batch as ``run_batch`` does, a word at a time.

    ``prepare(rule, state, crowd, walk)`` tosses all coins of a word. Then
    ``step(rule, state, crowd, walk, first, watched)`` makes each step. Unless the runs are
    watched, it need tally only whether anybody is infectious, and the rest when nobody is.
    """
    watched = len(batch.log) > 0 or batch.stop_at <= np.int64(people.total)
    first: Word = np.int64(0)  # a plain 0 would be a type of its own, and compile twice
    logged = first
    while first < len(batch.results):
        skipped: Word = np.int64(batch.first_run + np.uint64(first)) % SHARING
        width = min(WIDTH - skipped, len(batch.results) - first)
        _begin(crowd, walk, people, batch, first, width)
        prepare(rule, state, crowd, walk)
        steps, running = 0, True
        while running:
            if people.halt[0] or 0 < len(batch.log) < logged + 2 * (steps + 1) * width:
                return int(first)
            if len(batch.log):
                _log(crowd, batch.log[len(batch.log) - (steps + 1) * width :], width)
            running = _go_on(crowd, batch.stop_at)
            if running:
                step(rule, state, crowd, walk, steps == 0, watched)
                steps += 1
        logged = _finish(crowd, batch, first, width, logged)
        first += width
    return len(batch.results)


@routine
def _begin(crowd: Crowd, walk: Walk, people: People, batch: Batch, first: int, width: int) -> None:
    fill(crowd.susceptible, EVERY_RUN)
    fill(crowd.reached, ZERO)
    # Backwards, so that the coins are left at the word's first run.
    for run in range(width - 1, -1, -1):
        begin(walk, people, batch, first + run)
        first_cases = people.touched[: batch.n_first_cases]
        clear(people.not_susceptible, first_cases)
        for person in first_cases:
            crowd.reached[person] |= ONE << np.uint64(run)
    take(crowd.reached, crowd.susceptible, crowd.infectious)
    for entry in range(len(crowd.tally)):
        for run in range(WIDTH):
            crowd.tally[entry, run] = people.tally[entry] if run < width else ZERO


@routine
def _go_on(crowd: Crowd, stop_at: int) -> bool:
    """End the runs that reached ``stop_at``, advance the others' clocks, and say if any is left."""
    tally, stopping, running = crowd.tally, ZERO, False
    for run in range(WIDTH):
        tally[STOPPED, run] = tally[CASES, run] >= stop_at
        if tally[INFECTIOUS, run] and tally[STOPPED, run]:
            stopping |= ONE << np.uint64(run)
            tally[INFECTIOUS, run] = 0
        tally[STEPS, run] += np.uint64(tally[INFECTIOUS, run] != 0)
        running |= tally[INFECTIOUS, run] != 0
    if stopping:
        for index in range(crowd.infectious.length[0]):
            crowd.infectious.runs[index] &= ~stopping
    return running


@routine
def _log(crowd: Crowd, rows: Counts, width: int) -> None:
    """Until the runs' lengths are known, their rows wait at the log's end, a step at a time."""
    for run in range(width):
        rows[run, 0] = crowd.tally[CASES, run]
        rows[run, 1] = crowd.tally[INFECTIOUS, run]
        rows[run, 2] = crowd.tally[SUSCEPTIBLE, run]
        rows[run, 3] = crowd.tally[EVER_QUARANTINED, run]


@routine
def _finish(crowd: Crowd, batch: Batch, first: int, width: int, logged: int) -> int:
    """Write each run's result and its rows of the log, and return the log's new length."""
    log = batch.log
    for run in range(width):
        for entry in range(RESULT_WIDTH):
            batch.results[first + run, entry] = crowd.tally[entry, run]
        known_cases = 0
        for step in range(batch.results[first + run, STEPS] + 1 if len(log) else 0):
            row = log[len(log) - (step + 1) * width + run]
            for column in range(len(row)):
                log[logged, column] = row[column]
            log[logged, 0] -= known_cases
            known_cases = row[0]
            logged += 1
    return logged
