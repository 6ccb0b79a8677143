"""``ContactTracing`` without release, for a word of runs. The numbers refer to docs/models.md."""

from typing import NamedTuple

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import CERTAIN, Word
from cliquetrace.simulation._contact_tracing import INFECTED, UNTRACED, Rule
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTIOUS,
    SPREADERS,
    SUSCEPTIBLE,
    Batch,
    People,
)
from cliquetrace.simulation._walk import Walk
from cliquetrace.simulation._words._links import toss_links, toss_people
from cliquetrace.simulation._words._lists import (
    WIDTH,
    Words,
    count_common,
    count_listed,
    flag_listed,
    new_words,
)
from cliquetrace.simulation._words._runs import Crowd, run_words, transmit

_CERTAIN = np.uint64(CERTAIN)


class State(NamedTuple):
    """The runs in which a person, once a visit affects them, is traced; and is infected too."""

    traced: Words
    traced_case: Words


def opening(rule: Rule) -> Word | None:
    return None if rule.release else rule.affects


def new_state(n_people: int) -> State:
    return State(new_words(n_people), new_words(n_people))


@routine
def _prepare(rule: Rule, state: State, crowd: Crowd, walk: Walk) -> None:
    """Who would be traced never transmits, so the steps may treat them as not susceptible."""
    toss_links(walk, crowd.links)
    if rule.untraced != _CERTAIN:
        untraced = state.traced
        toss_people(walk, crowd.links, UNTRACED, rule.untraced, untraced)
        toss_people(walk, crowd.links, INFECTED, rule.transmission, state.traced_case)
        for person in range(len(untraced)):
            traced = crowd.susceptible[person] & ~untraced[person]
            crowd.susceptible[person] ^= traced
            state.traced[person] = traced
            state.traced_case[person] &= traced


@routine
def _step(rule: Rule, state: State, crowd: Crowd, walk: Walk, first: bool, watched: bool) -> None:
    tally = crowd.tally
    # 1 and 3. Whom a visit affects and does not trace is infectious.
    transmit(walk, crowd)
    if not watched and crowd.infectious.length[0]:
        flag_listed(crowd.infectious, tally[INFECTIOUS])
        return
    count_listed(crowd.infectious, tally[INFECTIOUS])
    # 2. The traced are quarantined, infected or not.
    affected, traced_cases = tally[SPREADERS], crowd.counts
    count_common(crowd.reached, crowd.reached, affected)
    reached = crowd.reached[: len(crowd.reached) if rule.untraced != _CERTAIN else 0]
    count_common(reached, state.traced, tally[EVER_QUARANTINED])
    count_common(reached, state.traced_case, traced_cases)
    for run in range(WIDTH):
        tally[SUSCEPTIBLE, run] = np.uint64(len(walk.people.start) - 1) - affected[run]
        tally[SPREADERS, run] = affected[run] - tally[EVER_QUARANTINED, run]
        tally[CASES, run] = tally[SPREADERS, run] + traced_cases[run]


@kernel
def outbreaks(
    rule: Rule, state: State, crowd: Crowd, walk: Walk, people: People, batch: Batch
) -> int:
    return run_words(_prepare, _step, rule, state, crowd, walk, people, batch)
