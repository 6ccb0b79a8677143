"""Run a sweep on a Dask cluster."""

import contextlib
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.simulation._experiment import NetworkRecipe, Stream
from cliquetrace.simulation._sweep import _bounds
from cliquetrace.simulation._sweep._backlog import Computed, Cutter, Delivery, Piece, Stage, compute
from cliquetrace.simulation._sweep._version import CODE

_TASK_SECONDS = 1.0
# A worker may have to sample the network for any task, so a task should outlast that by far.
_TASK_PER_SAMPLING = 5
_TASKS_PER_THREAD = 2
_WAKE_SECONDS = 0.25


def run_on_cluster(stages: list[Stage], client: Any, deliver: Callable[[Delivery], None]) -> None:
    """Compute every stage on the client's workers, handing the results to `deliver`.

    Tasks carry all that they need, so the scheduler simply reruns those of a worker that dies.
    """
    upcoming, cutter = deque(stages), Cutter()
    running: dict[Any, list[Piece]] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    stage, recipe = None, None
    try:
        while upcoming or running:
            # Asked each time, since workers come and go.
            slots = _TASKS_PER_THREAD * max(sum(client.nthreads().values()), 1)
            while upcoming and len(running) < slots:
                if stage is not upcoming[0]:
                    stage = upcoming[0]
                    recipe = _send(stage.recipe, client)
                sampling = _bounds.sampling_seconds(stage.recipe.population, stage.recipe.people)
                pieces = cutter.take(stage, max(_TASK_SECONDS, _TASK_PER_SAMPLING * sampling))
                if not stage.waiting:
                    upcoming.popleft()
                task = _Task(CODE, [(job.stream, runs) for job, runs in pieces])
                future = client.submit(task.run, recipe, key=f"cliquetrace-{uuid.uuid4().hex}")
                running[future] = pieces
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=_WAKE_SECONDS)
            except Empty:
                deliver([])
                continue
            if future.cancelled():
                raise RuntimeError("the Dask cluster dropped a task; has its scheduler stopped?")
            delivery = list(zip(running.pop(future), future.result(), strict=True))
            cutter.learn(delivery)
            deliver(delivery)
    finally:
        # The cluster may be gone, and the error that said so is the one to show.
        with contextlib.suppress(Exception):
            client.cancel(list(running))
            client.run(_forget_network, wait=False, on_error="ignore")


def _send(recipe: NetworkRecipe, client: Any) -> Any:
    """A network that was given, not sampled, has no seed: upload it once for all its tasks."""
    if recipe.people is not None:
        return recipe
    with warnings.catch_warnings():
        # Dask advises scattering, but scattered data is lost with the workers that hold it.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_same, recipe, key=f"cliquetrace-network-{uuid.uuid4().hex}")


def _same(recipe: NetworkRecipe) -> NetworkRecipe:
    return recipe


class _Task:
    def __init__(self, code: dict[str, Any], pieces: list[tuple[Stream, range]]) -> None:
        self._code, self._pieces = code, pieces

    def run(self, recipe: NetworkRecipe) -> list[Computed]:
        if any(self._code[part] != CODE[part] for part in ("source", "streams")):
            raise RuntimeError(
                f"a Dask worker runs other simulation code ({CODE}) than this process "
                f"({self._code}); install the same cliquetrace and NumPy on both and restart it"
            )
        shared = _shared_network(recipe)
        with shared.lock:
            if shared.network is None:
                shared.network = recipe.build()
        never = np.zeros(1, dtype=np.uint8)
        return [compute(*piece, shared.network, never) for piece in self._pieces]


@dataclass
class _Shared:
    lock: threading.Lock = field(default_factory=threading.Lock)
    network: Network | None = None


# A worker's threads share the networks in use, and it keeps the latest for the next task.
_in_use: WeakValueDictionary[str, _Shared] = WeakValueDictionary()
_latest: deque[_Shared] = deque(maxlen=1)
_lock = threading.Lock()


def _shared_network(recipe: NetworkRecipe) -> _Shared:
    with _lock:
        shared = _in_use.setdefault(recipe.name, _Shared())
        _latest.append(shared)
    return shared


async def _forget_network() -> None:
    _latest.clear()
