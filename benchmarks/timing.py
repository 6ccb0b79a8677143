"""Time rivals side by side, and print the comparison."""

import subprocess
import sys
import time
from collections.abc import Callable


def race(
    *rivals: Callable[[], object], rounds: int = 5, clock: Callable[[], float] = time.process_time
) -> list[float]:
    """The best seconds of each rival. They take turns, so that a quiet spell serves all of them.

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
    return [min(taken) for taken in times]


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
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def report_speed_up(work: str, ours: float, theirs: float, target: float = 0) -> None:
    ratio = theirs / ours
    result = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
    result += f" ({duration(ours)} against {duration(theirs)})"
    report(work, result, f"at least {target:g}×" if target else "", ratio >= target)
