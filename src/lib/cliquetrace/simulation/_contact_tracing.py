"""The kernel of ``ContactTracing``."""

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import Word, chance, draw, link_chance, threshold
from cliquetrace.models import ContactTracing
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTED,
    INFECTIOUS,
    MARKED,
    NOT_SUSCEPTIBLE,
    QUARANTINED,
    SPREADERS,
    STEPS,
    SUSCEPTIBLE,
    TOUCHED,
    Batch,
    People,
    Rule,
    keep_susceptible,
    run_batch,
)
from cliquetrace.simulation._walk import ONE, PASSING, ZERO, Walk, list_links

# Someone who has left quarantine is susceptible, but already counted.
_RELEASED = MARKED


def rule(model: ContactTracing) -> Rule:
    """One draw settles a link: infected only, infected and traced, traced only, or neither."""
    p, alpha = model.transmission, model.tracing
    changed = 1.0 if alpha == 1 else p + (1 - p) * alpha
    return threshold(p * (1 - alpha)), threshold(p), threshold(changed), threshold(model.release)


@routine
def _transmit(rule: Rule, walk: Walk, people: People, key: Word, count: Word) -> Word:
    """Apply the listed links, and leave the people whom they changed in ``walk.targets``."""
    infected_only, infected, changed, _ = rule
    state, sources, targets, effects = people.state, walk.sources, walk.targets, walk.visits
    # With no branch and no look-up in it, this loop draws for several links per instruction.
    for index in range(count):
        drawn = link_chance(key, sources[index], targets[index])
        traced = (drawn >= infected_only) & (drawn < changed)
        effects[index] = INFECTED * (drawn < infected) + QUARANTINED * traced
    n_changed = ZERO
    for index in range(count):
        target = targets[index]
        before = state[target]
        effect = effects[index] * np.uint32(before & NOT_SUSCEPTIBLE == 0)
        state[target] = before | effect
        targets[n_changed] = target
        n_changed += np.uint64(effect != 0)
    return n_changed


@routine
def _release(people: People, key: Word, release: Word, n_waiting: Word) -> None:
    """Free some of the uninfected in quarantine, whom ``people.spare`` lists."""
    waiting = people.spare
    kept = ZERO
    for person in waiting[:n_waiting]:
        if chance(key, person) < release:
            people.state[person] = _RELEASED
        else:
            waiting[kept] = person
            kept += ONE
    people.tally[SUSCEPTIBLE] += n_waiting - kept


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    state, tally, release = people.state, people.tally, rule[3]
    infectious = people.infectious[: tally[INFECTIOUS]]
    cases, quarantined, touched = tally[CASES], tally[EVER_QUARANTINED], tally[TOUCHED]
    n_waiting = np.uint64(len(state)) - tally[SUSCEPTIBLE] - cases
    n_fresh = ZERO
    link_key = draw(key, 1)
    for first in range(0, len(infectious), walk.block):
        if people.halt[0]:
            break
        count = list_links(walk, infectious[first : first + walk.block], PASSING)
        count = keep_susceptible(walk, state, count, NOT_SUSCEPTIBLE)
        count = _transmit(rule, walk, people, link_key, count)
        tally[SUSCEPTIBLE] -= count
        for person in walk.targets[:count]:
            now = state[person]
            cases += np.uint64(now & INFECTED)
            quarantined += np.uint64(now & (QUARANTINED | _RELEASED) == QUARANTINED)
            people.touched[touched] = people.fresh[n_fresh] = person
            touched += np.uint64(now & _RELEASED == 0)
            n_fresh += np.uint64(now & QUARANTINED == 0)
            if release:
                people.spare[n_waiting] = person
                n_waiting += np.uint64(now & INFECTED == 0)
    if release:
        _release(people, draw(draw(key, 2), tally[STEPS]), release, n_waiting)
    for index in range(n_fresh):
        people.infectious[index] = people.fresh[index]
    # New spreaders are counted at once, so that a stopped run includes its last ones.
    tally[SPREADERS] += n_fresh + (tally[INFECTIOUS] if tally[STEPS] == 1 else ZERO)
    tally[CASES], tally[EVER_QUARANTINED], tally[TOUCHED] = cases, quarantined, touched
    tally[INFECTIOUS] = n_fresh


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
