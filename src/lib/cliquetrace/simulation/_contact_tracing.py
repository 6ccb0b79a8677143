"""The kernel of ``ContactTracing``.

``people.spare`` lists the uninfected in quarantine, and ``people.marked`` holds those who have
been released: they are susceptible again, but have been counted already.
"""

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import Word, chance, draw, link_chance, threshold
from cliquetrace.models import ContactTracing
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
    claim,
    flag_absent,
    remove,
    select,
    sort_if_many,
)
from cliquetrace.simulation._walk import Walk, flag_by_chance, list_links, select_links

# Positions of the run's random streams.
_LINKS, _RELEASES = 1, 2


def rule(model: ContactTracing) -> Rule:
    """One draw settles a link: infected only, infected and traced, traced only, or neither."""
    p, alpha = model.transmission, model.tracing
    changed = 1.0 if alpha == 1 else p + (1 - p) * alpha
    return threshold(p * (1 - alpha)), threshold(p), threshold(changed), threshold(model.release)


@routine
def _release(people: People, key: Word, release: Word, n_waiting: Word) -> None:
    kept = ZERO
    for person in people.spare[:n_waiting]:
        if chance(key, person) < release:
            remove(people.not_susceptible, person)
            add(people.marked, person)
        else:
            people.spare[kept] = person
            kept += ONE
    people.tally[SUSCEPTIBLE] += n_waiting - kept


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    infected_only, infected, changed, release = rule
    sources, targets, tally = walk.sources, walk.targets, people.tally
    first_time, untraced, uninfected = walk.flags, walk.visits, walk.visitors
    infectious = people.infectious[: tally[INFECTIOUS]]
    sort_if_many(infectious, walk.no_people)
    n_waiting = people.total - tally[SUSCEPTIBLE] - tally[CASES]
    n_fresh = ZERO
    link_key = draw(key, _LINKS)
    for first in range(0, len(infectious), walk.block):
        if people.halt[0]:
            break
        count = list_links(walk, infectious[first : first + walk.block])
        flag_by_chance(walk, count, link_key, changed)
        count = select_links(walk, count)
        # The first link to change a susceptible person decides what becomes of them.
        claim(people.not_susceptible, targets, count, walk.flags)
        count = select_links(walk, count)

        flag_absent(people.marked, targets, count, first_time)
        cases = quarantined = ZERO
        for link in range(count):
            drawn = link_chance(link_key, sources[link], targets[link])
            untraced[link], uninfected[link] = drawn < infected_only, drawn >= infected
            cases += np.uint64(drawn < infected)
            quarantined += np.uint64((drawn >= infected_only) & (first_time[link] != 0))
        tally[CASES] += cases
        tally[EVER_QUARANTINED] += quarantined
        tally[SUSCEPTIBLE] -= count
        tally[TOUCHED] = select(targets, first_time, count, people.touched, tally[TOUCHED])
        n_fresh = select(targets, untraced, count, people.fresh, n_fresh)
        if release:
            n_waiting = select(targets, uninfected, count, people.spare, n_waiting)
    if release:
        _release(people, draw(draw(key, _RELEASES), tally[STEPS]), release, n_waiting)
    for index in range(n_fresh):
        people.infectious[index] = people.fresh[index]
    # New spreaders are counted at once, so that a stopped run includes its last ones.
    tally[SPREADERS] += n_fresh + (tally[INFECTIOUS] if tally[STEPS] == 1 else ZERO)
    tally[INFECTIOUS] = n_fresh


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
