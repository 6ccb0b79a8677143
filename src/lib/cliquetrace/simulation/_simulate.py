"""Run a model many times on one network, on as many threads as asked."""

import os
import queue
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from cliquetrace import _checks
from cliquetrace._random import Seed, new_key
from cliquetrace.models import (
    BackwardTracing,
    ContactTracing,
    Model,
    PromptQuarantine,
    RegularTesting,
)
from cliquetrace.networks._network import Network, as_network
from cliquetrace.simulation import _backward_tracing, _contact_tracing, _quarantine
from cliquetrace.simulation._options import FirstCases, Options, checked_options
from cliquetrace.simulation._outbreaks import Outbreaks, check_record, from_results
from cliquetrace.simulation._runs import (
    BYTES_PER_PERSON,
    LOG_WIDTH,
    RESULT_WIDTH,
    STEPS,
    Batch,
    Counts,
    Halt,
    new_people,
)
from cliquetrace.simulation._walk import new_walk

# Each module has `rule(model)` and the kernel `outbreaks`.
_MECHANISMS: dict[type, Any] = {
    ContactTracing: _contact_tracing,
    PromptQuarantine: _quarantine,
    RegularTesting: _quarantine,
    BackwardTracing: _backward_tracing,
}
_BATCHES_PER_THREAD = 32
# Work that cannot exceed this many links ends too soon to need a thread that hears Ctrl-C.
_BRIEF = 2 * 10**6


def simulate(
    model: Model,
    network: Any,
    runs: int = 1,
    *,
    rng: Seed = None,
    first_cases: FirstCases = None,
    initial_fraction: float | None = None,
    stop_at: int | None = None,
    record: bool = False,
    threads: int | None = None,
) -> Outbreaks:
    """Simulate independent outbreaks on one network.

    Parameters
    ----------
    model : ContactTracing, PromptQuarantine, RegularTesting or BackwardTracing
        The disease and the intervention.
    network : Network, networkx graph or SciPy sparse matrix
        Who meets whom.
    runs : int
        Number of outbreaks.
    rng : int, Generator or None
        Seed or source of randomness. Run k depends only on the seed and on k.
    first_cases : int or collection of labels, optional
        How many people, drawn anew for each run, are infected at the start; or who.
        The default is one.
    initial_fraction : float, optional
        The number of first cases as a share of all people, rounded to the nearest person.
    stop_at : int, optional
        End a run after the step in which it reaches this many cases.
    record : bool
        Keep the state after each step, as ``courses``.
    threads : int, optional
        The default is one per core. Results do not depend on it.

    Examples
    --------
    >>> chain = Network.from_edges([("Ada", "Bo"), ("Bo", "Cy")])
    >>> simulate(ContactTracing(1, tracing=1), chain, first_cases=["Ada"]).infected
    array([2])
    """
    network = as_network(network)
    runs = _checks.whole_number("runs", runs)
    options = checked_options(network.labels, first_cases, initial_fraction, stop_at, record)
    return run_range(model, network, new_key(rng), range(runs), options, thread_count(threads))


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return _checks.whole_number("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mechanism(model: Model) -> Any:
    for kind in type(model).__mro__:
        if kind in _MECHANISMS:
            return _MECHANISMS[kind]
    names = ", ".join(kind.__name__ for kind in _MECHANISMS)
    raise ValueError(f"model must be an instance of one of {names}; got {model!r}")


def run_range(
    model: Model,
    network: Network,
    key: np.uint64,
    runs: range,
    options: Options,
    threads: int,
    halt: Halt | None = None,
) -> Outbreaks:
    """Simulate consecutive runs of the stream ``key``.

    Setting ``halt[0]`` from another thread abandons them with ``InterruptedError``.
    """
    module = mechanism(model)
    rule = module.rule(model)
    n_people = network.n_people
    threads = max(1, min(threads, len(runs)))
    _checks.fits_in_memory(
        f"simulating {len(runs):,} runs among {n_people:,} people on {threads} threads",
        threads * BYTES_PER_PERSON * n_people + 16 * RESULT_WIDTH * len(runs),
    )
    most_links = (
        len(runs) * (1 + n_people + network._meetings) * getattr(model, "infectious_steps", 1)
    )
    in_this_thread = threads == 1 and (halt is not None or most_links < _BRIEF)
    flag = np.zeros(1, dtype=np.uint8) if halt is None else halt

    results = np.empty((len(runs), RESULT_WIDTH), dtype=np.int64)
    size = -(-len(runs) // (1 if threads == 1 else threads * _BATCHES_PER_THREAD)) or 1
    waiting: queue.SimpleQueue[int | None] = queue.SimpleQueue()
    for first in [*range(0, len(runs), size), *[None] * threads]:
        waiting.put(first)
    logs: dict[int, Counts] = {}
    no_log = np.empty((0, LOG_WIDTH), dtype=np.int64)
    blank = Batch(
        np.uint64(key),
        np.uint64(0),
        options.n_first_cases,
        np.array(options.chosen, dtype=np.uint32),
        min(options.stop_at or n_people + 1, n_people + 1),
        results[:0],
        no_log,
    )
    workspaces = [(new_walk(network), new_people(n_people, flag)) for _ in range(threads)]

    def work(walk: Any, people: Any) -> None:
        log = np.empty((4096, LOG_WIDTH), dtype=np.int64) if options.record else no_log
        longest = 0
        while (first := waiting.get()) is not None:
            end = min(first + size, len(runs))
            while first < end:
                batch = blank._replace(
                    first_run=np.uint64(runs[first]), results=results[first:end], log=log
                )
                done = module.outbreaks(rule, walk, people, batch)
                if flag[0]:
                    raise InterruptedError("the simulation was halted")
                if options.record and done:
                    logs[first] = log[: done + batch.results[:done, STEPS].sum()].copy()
                    if (steps := int(batch.results[:done, STEPS].max())) > longest:
                        check_record(len(runs), longest := steps)
                if not done:  # one run outgrew the log; it will repeat itself exactly
                    log = np.empty((4 * len(log), LOG_WIDTH), dtype=np.int64)
                first += done

    if in_this_thread:
        work(*workspaces[0])
    else:
        # An empty batch compiles the kernel here, where Ctrl-C can interrupt the compiler.
        module.outbreaks(rule, *workspaces[0], blank)
        _in_threads(work, workspaces, flag)
    log = np.concatenate([no_log, *map(logs.get, sorted(logs))]) if options.record else None
    return from_results(n_people, results, log)


def _in_threads(work: Callable[..., None], workspaces: list[Any], halt: Halt) -> None:
    with ThreadPoolExecutor(len(workspaces)) as pool:
        try:
            running = {pool.submit(work, *workspace) for workspace in workspaces}
            while running:
                # Without a timeout, Windows would not deliver Ctrl-C.
                finished, running = wait(running, timeout=0.2, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
        except BaseException:
            halt[0] = 1
            raise
