"""Results in the form that sweeps join and store: two arrays, without padding."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cliquetrace.simulation._outbreaks import Outbreaks, _padded

RUN_FIELDS = ("infected", "quarantined", "spreaders", "steps", "stopped")
STEP_FIELDS = ("new_cases", "infectious", "susceptible", "quarantined")


class Tallies(NamedTuple):
    """The results of consecutive runs."""

    #: Indexed by [field, run].
    runs: NDArray[Any]
    #: Indexed by [field, step], with the runs' steps end to end. None unless recorded.
    courses: NDArray[Any] | None

    @classmethod
    def of(cls, outbreaks: Outbreaks) -> "Tallies":
        runs = np.array([getattr(outbreaks, name) for name in RUN_FIELDS])
        if outbreaks.courses is None:
            return cls(runs, None)
        padded = [getattr(outbreaks.courses, name) for name in STEP_FIELDS]
        real = np.arange(padded[0].shape[1]) <= outbreaks.steps[:, None]
        return cls(runs, np.array([column[real] for column in padded]))

    @classmethod
    def joined(cls, parts: Sequence["Tallies"]) -> "Tallies":
        runs = np.concatenate([part.runs for part in parts], axis=1, dtype=np.int64)
        courses = [part.courses for part in parts if part.courses is not None]
        return cls(runs, np.concatenate(courses, axis=1, dtype=np.int64) if courses else None)

    @property
    def steps(self) -> NDArray[np.int64]:
        steps: NDArray[np.int64] = self.runs[RUN_FIELDS.index("steps")].astype(np.int64)
        return steps

    def without_first(self, count: int) -> "Tallies":
        skipped = count + int(self.steps[:count].sum())
        courses = None if self.courses is None else self.courses[:, skipped:]
        return Tallies(self.runs[:, count:], courses)

    def outbreaks(self, n_people: int) -> Outbreaks:
        infected, quarantined, spreaders, steps = self.runs[:-1].astype(np.int64)
        stopped = self.runs[-1] != 0
        courses = None if self.courses is None else _padded(self.courses.T.astype(np.int64), steps)
        return Outbreaks(n_people, infected, quarantined, spreaders, steps, stopped, courses)
