"""The kernel of ``PromptQuarantine`` and ``RegularTesting``."""

import numpy as np

from cliquetrace._jit import kernel, prefetch, routine
from cliquetrace._random import CERTAIN, Word, chance, draw, link_chance, threshold
from cliquetrace.models import PromptQuarantine, RegularTesting
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTED,
    INFECTIOUS,
    MARKED,
    QUARANTINED,
    SPREADERS,
    STEPS,
    SUSCEPTIBLE,
    TOUCHED,
    Batch,
    People,
    Rule,
    run_batch,
)
from cliquetrace.simulation._walk import (
    EXHAUSTING,
    ONE,
    PASSING,
    QUARANTINING,
    ZERO,
    Walk,
    list_links,
)

_RECOVERED = MARKED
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
def _transmit(transmission: Word, walk: Walk, people: People, key: Word) -> None:
    """Infect contacts of the infectious. The new cases join the end of ``people.touched``."""
    state, tally, sources, targets = people.state, people.tally, walk.sources, walk.targets
    infectious = people.infectious[: tally[INFECTIOUS]]
    certain = transmission == _CERTAIN
    touched = tally[TOUCHED]
    for first in range(0, len(infectious), walk.block):
        if people.halt[0]:
            break
        block = infectious[first : first + walk.block]
        count = list_links(walk, block, EXHAUSTING if certain else PASSING)
        if not certain:
            succeeds = walk.visits
            for index in range(count):
                succeeds[index] = link_chance(key, sources[index], targets[index]) < transmission
            kept = ZERO
            for index in range(count):
                targets[kept] = targets[index]
                kept += succeeds[index]
            count = kept
        for target in targets[:count]:
            prefetch(state, target)
        for target in targets[:count]:
            before = state[target]
            state[target] = before | INFECTED * (before == 0)
            people.touched[touched] = target
            touched += np.uint64(before == 0)
    new_cases = touched - tally[TOUCHED]
    tally[CASES] += new_cases
    tally[SUSCEPTIBLE] -= new_cases
    tally[TOUCHED] = touched


@routine
def _quarantine_contacts(walk: Walk, people: People, detected: Word) -> None:
    """Quarantine the susceptible and infectious contacts of those in ``people.fresh``."""
    state, tally = people.state, people.tally
    touched, quarantined = tally[TOUCHED], ZERO
    found = people.fresh[:detected]
    for first in range(0, len(found), walk.block):
        if people.halt[0]:
            break
        count = list_links(walk, found[first : first + walk.block], QUARANTINING)
        for target in walk.targets[:count]:
            prefetch(state, target)
        for target in walk.targets[:count]:
            before = state[target]
            free = before & (QUARANTINED | _RECOVERED) == 0
            state[target] = before | QUARANTINED * free
            quarantined += np.uint64(free)
            people.touched[touched] = target
            touched += np.uint64(before == 0)
    tally[EVER_QUARANTINED] += quarantined
    tally[SUSCEPTIBLE] -= touched - tally[TOUCHED]
    tally[TOUCHED] = touched


@routine
def _screen(detection: Word, walk: Walk, people: People, key: Word, step: Word) -> None:
    """Test everybody infectious at once, and quarantine the detected with their contacts."""
    state, tally, infected_at = people.state, people.tally, people.spare
    infectious = people.infectious[: tally[INFECTIOUS]]
    step_key = draw(key, step)
    detected = ZERO
    for person in infectious:
        people.fresh[detected] = person
        detected += np.uint64(chance(step_key, person) < detection)
    for person in people.fresh[:detected]:
        state[person] = INFECTED | QUARANTINED
    tally[EVER_QUARANTINED] += detected
    _quarantine_contacts(walk, people, detected)
    kept = new_spreaders = ZERO
    for index in range(len(infectious)):
        person, when = infectious[index], infected_at[index]
        free = state[person] == INFECTED
        infectious[kept], infected_at[kept] = person, when
        kept += np.uint64(free)
        new_spreaders += np.uint64(free & (when == np.uint32(step)))
    tally[INFECTIOUS] = kept
    tally[SPREADERS] += new_spreaders


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    transmission, detection, infectious_steps, first_cases_detectable = rule
    tally, infectious, infected_at = people.tally, people.infectious, people.spare
    step = tally[STEPS]
    if step == 1:
        for index in range(tally[INFECTIOUS]):
            infected_at[index] = 0
        _screen(detection if first_cases_detectable else ZERO, walk, people, draw(key, 2), ZERO)

    known = tally[TOUCHED]
    _transmit(transmission, walk, people, draw(draw(key, 1), step))

    kept = ZERO
    for index in range(tally[INFECTIOUS]):
        if np.uint32(step - infected_at[index]) == infectious_steps:
            people.state[infectious[index]] = INFECTED | _RECOVERED
        else:
            infectious[kept], infected_at[kept] = infectious[index], infected_at[index]
            kept += ONE
    for person in people.touched[known : tally[TOUCHED]]:
        infectious[kept], infected_at[kept] = person, step
        kept += ONE
    tally[INFECTIOUS] = kept
    _screen(detection, walk, people, draw(key, 2), step)


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
