"""The kernel of ``PromptQuarantine`` and ``RegularTesting``.

``people.marked`` holds the quarantined and the recovered, whom no order affects, and
``people.spare`` the step in which each of the infectious was infected.
"""

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import CERTAIN, Word, chance, draw, threshold
from cliquetrace.models import PromptQuarantine, RegularTesting
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTIOUS,
    SPREADERS,
    STEPS,
    SUSCEPTIBLE,
    TOUCHED,
    Batch,
    People,
    Rule,
    run_batch,
)
from cliquetrace.simulation._sets import (
    ONE,
    ZERO,
    add,
    add_all,
    claim,
    flag_absent,
    select,
    sort_if_many,
)
from cliquetrace.simulation._walk import (
    Walk,
    close_groups,
    flag_by_chance,
    list_links,
    list_members,
)

# Positions of the run's random streams.
_LINKS, _TESTS = 1, 2
_CERTAIN = np.uint64(CERTAIN)
_MOST_STEPS = 2**31 - 1


def rule(model: PromptQuarantine | RegularTesting) -> Rule:
    if model._infectious_steps > _MOST_STEPS:
        raise ValueError(f"infectious_steps must be at most {_MOST_STEPS:,} in a simulation")
    return (
        threshold(model.transmission),
        threshold(model._detection),
        np.uint64(model._infectious_steps),
        model._first_cases_detectable,
    )


@routine
def _remove_susceptibles(walk: Walk, people: People, count: Word) -> None:
    """Move the susceptible among ``walk.targets`` to the end of ``people.touched``."""
    tally = people.tally
    claim(people.not_susceptible, walk.targets, count, walk.flags)
    tally[TOUCHED] = select(walk.targets, walk.flags, count, people.touched, tally[TOUCHED])
    tally[SUSCEPTIBLE] = people.total - tally[TOUCHED]


@routine
def _transmit(transmission: Word, walk: Walk, people: People, key: Word) -> None:
    infectious = people.infectious[: people.tally[INFECTIOUS]]
    certain = transmission == _CERTAIN
    senders = close_groups(walk, infectious, walk.exhausted) if certain else infectious
    for first in range(0, len(senders), walk.block):
        if people.halt[0]:
            break
        block = senders[first : first + walk.block]
        if certain:
            count = list_members(walk, block)
        else:
            count = list_links(walk, block)
            flag_by_chance(walk, count, key, transmission)
            count = select(walk.targets, walk.flags, count, walk.targets, ZERO)
        _remove_susceptibles(walk, people, count)


@routine
def _quarantine(walk: Walk, people: People, n_detected: Word) -> None:
    """Quarantine the detected (``people.fresh``), and their susceptible or infectious contacts."""
    add_all(people.marked, people.fresh, n_detected)
    people.tally[EVER_QUARANTINED] += n_detected
    groups = close_groups(walk, people.fresh[:n_detected], walk.quarantined)
    for first in range(0, len(groups), walk.block):
        if people.halt[0]:
            break
        count = list_members(walk, groups[first : first + walk.block])
        claim(people.marked, walk.targets, count, walk.flags)
        count = select(walk.targets, walk.flags, count, walk.targets, ZERO)
        people.tally[EVER_QUARANTINED] += count
        _remove_susceptibles(walk, people, count)


@routine
def _screen(detection: Word, walk: Walk, people: People, key: Word, step: Word) -> None:
    """Test everybody infectious at once. Those who stay free will transmit in the next step."""
    tally, infectious, infected_at, flags = (
        people.tally,
        people.infectious,
        people.spare,
        people.flags,
    )
    count = tally[INFECTIOUS]
    test_key = draw(draw(key, _TESTS), step)
    for index in range(count):
        flags[index] = chance(test_key, infectious[index]) < detection
    _quarantine(walk, people, select(infectious, flags, count, people.fresh, ZERO))

    flag_absent(people.marked, infectious, count, flags)
    select(infected_at, flags, count, infected_at, ZERO)
    tally[INFECTIOUS] = select(infectious, flags, count, infectious, ZERO)
    new_spreaders = ZERO
    for index in range(tally[INFECTIOUS]):
        new_spreaders += np.uint64(infected_at[index] == np.uint32(step))
    tally[SPREADERS] += new_spreaders


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    transmission, detection, infectious_steps, first_cases_detectable = rule
    tally, infectious, infected_at = people.tally, people.infectious, people.spare
    step = tally[STEPS]
    if step == 1:
        for index in range(tally[INFECTIOUS]):
            infected_at[index] = 0
        _screen(detection if first_cases_detectable else ZERO, walk, people, key, ZERO)

    known = tally[TOUCHED]
    _transmit(transmission, walk, people, draw(draw(key, _LINKS), step))
    new_cases = people.touched[known : tally[TOUCHED]]
    sort_if_many(new_cases, walk.no_people)
    tally[CASES] += tally[TOUCHED] - known

    kept = ZERO
    for index in range(tally[INFECTIOUS]):
        if np.uint32(step - infected_at[index]) == infectious_steps:
            add(people.marked, infectious[index])
        else:
            infectious[kept], infected_at[kept] = infectious[index], infected_at[index]
            kept += ONE
    for person in new_cases:
        infectious[kept], infected_at[kept] = person, step
        kept += ONE
    tally[INFECTIOUS] = kept
    _screen(detection, walk, people, key, step)


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
