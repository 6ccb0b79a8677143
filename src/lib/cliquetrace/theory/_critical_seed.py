"""The initial fraction at which the final size jumps.

The search zooms in on the steepest part of log(final size) against log(initial fraction). Either
the curve turns out straight there, or it stays steep on every scale, which is a jump. A rebound of
new cases would be a cheaper sign, but smooth curves have rebounds too.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from cliquetrace.theory._course import Step, collect
from cliquetrace.theory._roots import ROUNDING

_RESOLUTION = 1e-3
_SMALLEST_SEED = 1e-30


def critical_seed(
    steps_from: Callable[[float], Iterator[Step]], shortfall: float, smallest: float, max_steps: int
) -> float | None:
    """Where the final size jumps, if it does above the seed `smallest`.

    The growth factor is 1 - `shortfall`.
    """
    if shortfall <= ROUNDING:
        raise ValueError(
            "the reproduction number is 1, where small outbreaks never fade, so no critical "
            "initial fraction can be found; move a parameter off its threshold"
        )
    too_long = ValueError(
        f"the reproduction number is {1 - shortfall:.12g}, and so close to the threshold "
        f"an outbreak lasts more than {max_steps:,} steps; raise max_steps"
    )
    # A small outbreak takes many times 1 / shortfall steps to fade. Trying could take minutes.
    if shortfall * max_steps < 1:
        raise too_long

    def log_size(log_seed: float) -> float:
        # A seed that only just breaks out first lingers, with new cases near this share of all.
        lingering = _RESOLUTION * shortfall
        result = collect(steps_from(math.exp(log_seed)), max_steps, negligible=lingering / 100)
        if not result.finished:
            raise too_long
        return math.log(result.final_size)

    known = _scan(log_size, shortfall, max(smallest, _SMALLEST_SEED))
    while True:
        x, y = np.array(sorted(known.items())).T
        widths = np.diff(x)
        slopes = np.diff(y) / widths
        cell = int(slopes.argmax())
        if slopes[cell] < 1.01 or cell in (0, len(slopes) - 1):
            return None
        if widths[cell] < 0.2 and slopes[cell - 1 : cell + 2].min() > 0.9 * slopes[cell]:
            return None
        # A much wider neighbour could hide a steeper stretch than this one.
        widest = cell - 1 + int(widths[cell - 1 : cell + 2].argmax())
        if widths[widest] > 5 * widths[cell]:
            cell = widest
        elif widths[cell] < _RESOLUTION:
            return math.exp(x[cell] + widths[cell] / 2)
        middle = float(x[cell] + widths[cell] / 2)
        known[middle] = log_size(middle)


def _scan(
    log_size: Callable[[float], float], shortfall: float, smallest: float
) -> dict[float, float]:
    """Halve the seed until the first cases are too few to affect one another's outbreaks."""
    halving = math.log(2)
    log_seed = 0.0
    known = {log_seed: 0.0}
    while log_seed - halving > math.log(smallest):
        previous = known[log_seed]
        log_seed -= halving
        known[log_seed] = log_size(log_seed)
        proportional = abs(previous - known[log_seed] - halving) < 0.01
        # The critical seed vanishes as the square of the shortfall.
        if proportional and math.exp(log_seed) < shortfall**2 / 100:
            break
    return known
