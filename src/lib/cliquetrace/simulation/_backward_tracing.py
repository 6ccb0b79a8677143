"""The kernel of ``BackwardTracing``."""

import numpy as np

from cliquetrace._jit import kernel, routine
from cliquetrace._random import CERTAIN, Word, chance, draw, link_chance, threshold
from cliquetrace.models import BackwardTracing
from cliquetrace.networks._rows import Indices
from cliquetrace.simulation._runs import (
    CASES,
    EVER_QUARANTINED,
    INFECTED,
    INFECTIOUS,
    MARKED,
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

# Infected in this step, so still susceptible in the eyes of the step's other spreaders.
_PENDING = MARKED
_NOBODY = np.uint64(CERTAIN)
# Positions of the run's random streams.
_LINKS, _REPORTS, _TRACES, _LEAKS = range(1, 5)


def rule(model: BackwardTracing) -> Rule:
    probabilities = model.transmission, model.reporting, model.tracing, model.leak or 0.0
    return *map(threshold, probabilities), model.leak is None


@routine
def _infect(rule: Rule, people: People, key: Word, source: Word, targets: Indices) -> None:
    """Settle the would-be infections of one spreader."""
    _, reporting, tracing, leak, immediate = rule
    report_key, trace_key, leak_key = draw(key, _REPORTS), draw(key, _TRACES), draw(key, _LEAKS)
    # One draw per link serves as its place in a random order, or as its chance to leak.
    first_tracer = _NOBODY
    for target in targets:
        reports = chance(report_key, target) < reporting
        traces = reports & (link_chance(trace_key, source, target) < tracing)
        first_tracer = min(
            first_tracer, link_chance(leak_key, source, target) if traces else _NOBODY
        )
    limit = _NOBODY
    if first_tracer != _NOBODY:
        people.tally[EVER_QUARANTINED] += ONE
        limit = first_tracer + ONE if immediate else leak
    touched = people.tally[TOUCHED]
    for target in targets:
        new = (link_chance(leak_key, source, target) < limit) & (people.state[target] == 0)
        people.state[target] |= _PENDING * new
        people.touched[touched] = target
        touched += np.uint64(new)
    people.tally[TOUCHED] = touched


@routine
def _report(reporting: Word, people: People, key: Word, cases: Indices) -> None:
    """Quarantine the new cases who report. The others become the infectious."""
    report_key = draw(key, _REPORTS)
    silent = ZERO
    for person in cases:
        people.state[person] = INFECTED
        people.infectious[silent] = person
        silent += np.uint64(chance(report_key, person) >= reporting)
    people.tally[INFECTIOUS] = silent
    people.tally[SPREADERS] += silent
    people.tally[EVER_QUARANTINED] += np.uint64(len(cases)) - silent


@routine
def _step(rule: Rule, walk: Walk, people: People, key: Word) -> None:
    transmission, reporting = rule[:2]
    tally, sources, targets = people.tally, walk.sources, walk.targets
    known = tally[TOUCHED]
    if tally[STEPS] == 1:
        _report(reporting, people, key, people.touched[:known])
    infectious = people.infectious[: tally[INFECTIOUS]]
    link_key = draw(key, _LINKS)
    for first in range(0, len(infectious), walk.block):
        if people.halt[0]:
            break
        count = list_links(walk, infectious[first : first + walk.block], PASSING)
        count = keep_susceptible(walk, people.state, count, INFECTED)
        kept = ZERO
        for index in range(count):
            source, target = sources[index], targets[index]
            sources[kept], targets[kept] = source, target
            kept += np.uint64(link_chance(link_key, source, target) < transmission)
        begin = ZERO
        while begin < kept:
            end = begin + ONE
            while end < kept and sources[end] == sources[begin]:
                end += ONE
            _infect(rule, people, key, sources[begin], targets[begin:end])
            begin = end
    _report(reporting, people, key, people.touched[known : tally[TOUCHED]])
    tally[CASES] = tally[TOUCHED]
    tally[SUSCEPTIBLE] = np.uint64(len(people.state)) - tally[CASES]


@kernel
def outbreaks(rule: Rule, walk: Walk, people: People, batch: Batch) -> int:
    return run_batch(_step, rule, walk, people, batch)
