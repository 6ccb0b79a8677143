"""Time rivals side by side, and print the comparison."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def race(
    *rivals: Callable[[], object], rounds: int = 5, clock: Callable[[], float] = time.process_time
) -> list[float]:
    """Median seconds of each rival. They take turns, so that a noisy spell hits all of them.

    Each runs once beforehand, which leaves compilation out. The default clock counts CPU time.
    """
    for rival in rivals:
        rival()
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds):
        for rival, taken in zip(rivals, times, strict=True):
            start = clock()
            rival()
            taken.append(clock() - start)
    return [statistics.median(taken) for taken in times]


def require_same(what: str, ours: float, theirs: float, tolerance: float = 0.0) -> None:
    """Refuse to compare the speeds of two programs that give different answers."""
    if not abs(ours - theirs) <= tolerance:
        raise SystemExit(f"{what}: we get {ours} and the peer {theirs} (tolerance {tolerance})")


def in_new_process(code: str, environment: dict[str, str] | None = None) -> str:
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=environment, check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def report(work: str, result: str, target: str = "", met: bool = True) -> None:
    verdict = f"{target}: {'met' if met else 'MISSED'}" if target else ""
    print(f"| {work} | {result} | {verdict} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def report_speed_up(work: str, ours: float, theirs: float, target: float) -> None:
    result = f"{theirs / ours:.3g}× ({duration(ours)} against {duration(theirs)})"
    report(work, result, f"at least {target:g}×", theirs / ours >= target)
