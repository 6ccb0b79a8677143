"""What all kernels share: people's states, first cases, the clock and the record of a run."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cliquetrace._jit import routine, template
from cliquetrace._random import Word, below, draw
from cliquetrace.networks._rows import Indices
from cliquetrace.simulation._walk import ONE, ZERO, Flags, Walk, clear, reopen_groups

Counts: TypeAlias = NDArray[np.int64]
#: A model's parameters as integer thresholds, in an order that its kernel names.
Rule: TypeAlias = tuple[Any, ...]

# Bits of a person's state. With neither of the first two, the person is susceptible.
INFECTED, QUARANTINED = np.uint8(1), np.uint8(2)
NOT_SUSCEPTIBLE = np.uint8(INFECTED | QUARANTINED)
#: A bit whose meaning each model chooses.
MARKED = np.uint8(4)

# Entries of a run's tally. A run's result is the first five.
CASES, EVER_QUARANTINED, SPREADERS, STEPS, STOPPED, INFECTIOUS, SUSCEPTIBLE, TOUCHED = range(8)
RESULT_WIDTH = STOPPED + 1
#: A row of the log holds new cases, the infectious, the susceptible and those ever quarantined.
LOG_WIDTH = 4
#: The most that `People` can come to use: a byte of state and four lists.
BYTES_PER_PERSON = 17


class People(NamedTuple):
    """One thread's view of a run. The lists have one spare entry, for branch-free pushes."""

    state: Flags
    #: Everybody whose state is not zero, so that cleaning up costs what the outbreak touched.
    touched: Indices
    infectious: Indices
    fresh: Indices
    #: A list whose meaning each model chooses.
    spare: Indices
    tally: NDArray[np.uint64]
    #: Set from another thread, to abandon the run.
    halt: Flags


class Batch(NamedTuple):
    """Consecutive runs, and where their results go."""

    key: np.uint64
    first_run: np.uint64
    n_first_cases: int
    #: Empty if first cases are drawn at random.
    chosen_first_cases: Indices
    stop_at: int
    results: Counts
    #: Empty unless courses are recorded. The runs' rows follow one another.
    log: Counts


Kernel: TypeAlias = Callable[[Rule, Walk, People, Batch], int]


def new_people(n_people: int, halt: Flags) -> People:
    touched, infectious, fresh, spare = (np.empty(n_people + 1, np.uint32) for _ in range(4))
    # The padding keeps two threads' tallies off one cache line.
    tally = np.zeros(32, dtype=np.uint64)[8:]
    return People(np.zeros(n_people, np.uint8), touched, infectious, fresh, spare, tally, halt)


@template
def run_batch(
    step: Callable[..., None], rule: Rule, walk: Walk, people: People, batch: Batch
) -> int:
    """Run a batch, and return how many runs were finished before a halt or a full log.

    ``step(rule, walk, people, key)`` makes one step: it replaces ``people.infectious`` and
    updates the tally. It may use the streams of ``key`` at positions 1 and up.
    """
    tally = people.tally
    logged = 0
    for run in range(len(batch.results)):
        key = draw(batch.key, batch.first_run + np.uint64(run))
        _begin(people, batch, draw(key, 0))
        known_cases, finished = ZERO, False
        while not (finished or people.halt[0]):
            if len(batch.log):
                if logged == len(batch.log):
                    break
                _log(batch.log[logged], tally, tally[CASES] - known_cases)
                known_cases = tally[CASES]
                logged += 1
            tally[STOPPED] = tally[CASES] >= batch.stop_at
            finished = tally[STOPPED] != 0 or tally[INFECTIOUS] == 0
            if not finished:
                tally[STEPS] += ONE
                step(rule, walk, people, key)
        clear(people.state, people.touched[: tally[TOUCHED]])
        reopen_groups(walk)
        if not finished:
            return run
        for entry in range(RESULT_WIDTH):
            batch.results[run, entry] = tally[entry]
    return len(batch.results)


@routine
def _begin(people: People, batch: Batch, key: Word) -> None:
    count, n_people = batch.n_first_cases, len(people.state)
    for index in range(count):
        if len(batch.chosen_first_cases):
            person = batch.chosen_first_cases[index]
        else:
            # Floyd's algorithm: a uniform subset from exactly `count` draws.
            last = n_people - count + index
            person = np.uint32(below(key, index, last + 1))
            if people.state[person]:
                person = np.uint32(last)
        people.state[person] = INFECTED
        people.touched[index] = people.infectious[index] = person
    tally = people.tally
    tally[CASES] = tally[INFECTIOUS] = tally[TOUCHED] = count
    tally[EVER_QUARANTINED] = tally[SPREADERS] = tally[STEPS] = tally[STOPPED] = 0
    tally[SUSCEPTIBLE] = n_people - count


@routine
def _log(row: Counts, tally: NDArray[np.uint64], new_cases: Word) -> None:
    row[0] = new_cases
    row[1] = tally[INFECTIOUS]
    row[2] = tally[SUSCEPTIBLE]
    row[3] = tally[EVER_QUARANTINED]


@routine
def keep_susceptible(walk: Walk, state: Flags, count: Word, barred: Word) -> Word:
    """Keep the listed links whose targets have none of the ``barred`` bits."""
    sources, targets = walk.sources, walk.targets
    kept = ZERO
    for index in range(count):
        target = targets[index]
        sources[kept], targets[kept] = sources[index], target
        kept += np.uint64(state[target] & barred == 0)
    return kept
