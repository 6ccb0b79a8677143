"""The kernel of ``BackwardTracing``.

A new case enters ``people.marked`` at once, but ``people.not_susceptible`` only when the step
ends, so that all spreaders of a step see the same susceptibles.
"""

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import CERTAIN, Word, chance, draw, link_chance, threshold
from cliquetrace.models import BackwardTracing
from cliquetrace.networks._rows import Indices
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
    add_all,
    claim,
    flag_absent,
    select,
    sort_if_many,
)
from cliquetrace.simulation._walk import Walk, flag_by_chance, list_links, select_links

_NOBODY = np.uint64(CERTAIN)
# Positions of the run's random streams.
_LINKS, _REPORTS, _TRACES, _LEAKS = range(1, 5)


def rule(model: BackwardTracing) -> Rule:
    probabilities = model.transmission, model.reporting, model.tracing, model.leak or 0.0
    return *map(threshold, probabilities), model.leak is None


@routine
def _trace(rule: Rule, walk: Walk, key: Word, count: Word) -> Word:
    """Flag the would-be infections that happen, and return the number of traced infectors."""
    _, reporting, tracing, leak, immediate = rule
    report_key, trace_key, leak_key = draw(key, _REPORTS), draw(key, _TRACES), draw(key, _LEAKS)
    sources, targets, happens, traces = walk.sources, walk.targets, walk.flags, walk.visits
    for link in range(count):
        reports = chance(report_key, targets[link]) < reporting
        traces[link] = reports & (link_chance(trace_key, sources[link], targets[link]) < tracing)
        happens[link] = 1
    n_traced = end = ZERO
    for link in range(count):
        if not traces[link] or link < end:
            continue
        source = sources[link]
        begin = end = np.uint64(link)
        while begin and sources[begin - ONE] == source:
            begin -= ONE
        # One draw per link serves as its place in a random order, or as its chance to leak.
        first_tracer = _NOBODY
        while end < count and sources[end] == source:
            if immediate and traces[end]:
                first_tracer = min(first_tracer, link_chance(leak_key, source, targets[end]))
            end += ONE
        limit = first_tracer + ONE if immediate else leak
        for sibling in range(begin, end):
            happens[sibling] = link_chance(leak_key, source, targets[sibling]) < limit
        n_traced += ONE
    return n_traced


@routine
def _report(reporting: Word, walk: Walk, people: People, key: Word, cases: Indices) -> None:
    """Quarantine the new cases who report. The others become the infectious."""
    count, report_key = np.uint64(len(cases)), draw(key, _REPORTS)
    sort_if_many(cases, walk.no_people)
    add_all(people.not_susceptible, cases, count)
    for index in range(count):
        people.flags[index] = chance(report_key, cases[index]) >= reporting
    silent = select(cases, people.flags, count, people.infectious, ZERO)
    people.tally[INFECTIOUS] = silent
    people.tally[SPREADERS] += silent
    people.tally[EVER_QUARANTINED] += count - silent


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    transmission, reporting = rule[:2]
    tally, targets, flags = people.tally, walk.targets, walk.flags
    known = tally[TOUCHED]
    if tally[STEPS] == 1:
        _report(reporting, walk, people, key, people.touched[:known])
    infectious = people.infectious[: tally[INFECTIOUS]]
    for first in range(0, len(infectious), walk.block):
        if people.halt[0]:
            break
        count = list_links(walk, infectious[first : first + walk.block])
        flag_by_chance(walk, count, draw(key, _LINKS), transmission)
        count = select_links(walk, count)
        flag_absent(people.not_susceptible, targets, count, flags)
        count = select_links(walk, count)
        tally[EVER_QUARANTINED] += _trace(rule, walk, key, count)
        count = select(targets, flags, count, targets, ZERO)
        claim(people.marked, targets, count, flags)
        tally[TOUCHED] = select(targets, flags, count, people.touched, tally[TOUCHED])
    _report(reporting, walk, people, key, people.touched[known : tally[TOUCHED]])
    tally[CASES] = tally[TOUCHED]
    tally[SUSCEPTIBLE] = people.total - tally[CASES]


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
