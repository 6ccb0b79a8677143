"""Contact tracing in one clique, enumerated link by link: slow, and plainly the stated rule.

A state is a string with a letter for each member: S susceptible, I infectious, R recovered,
N newly infectious, Q infected and traced, W traced but not infected, and V in the last step of a
short quarantine.
"""

from collections import defaultdict
from collections.abc import Callable

States = dict[str, float]


def _each_member(states: States, change: Callable[[str], dict[str, float]]) -> States:
    for member in range(len(next(iter(states)))):
        changed: States = defaultdict(float)
        for state, weight in states.items():
            for letter, chance in change(state[member]).items():
                changed[state[:member] + letter + state[member + 1 :]] += weight * chance
        states = changed
    return states


def step(states: States, p: float, alpha: float, release: float = 0, short: bool = False) -> States:
    """The distribution of states one step later."""
    link = {
        "N": p * (1 - alpha),
        "Q": p * alpha,
        "W": (1 - p) * alpha,
        "S": (1 - p) * (1 - alpha),
    }
    overnight = {
        "I": {"R": 1.0},
        "N": {"I": 1.0},
        "W": {"V": 1.0} if short else {"S": release, "W": 1 - release},
        "V": {"S": 1.0},
    }
    later: States = defaultdict(float)
    for state, weight in states.items():
        outcomes = {state: weight}
        for _ in range(state.count("I")):
            outcomes = _each_member(outcomes, lambda x: link if x == "S" else {x: 1.0})
        outcomes = _each_member(outcomes, lambda x: overnight.get(x, {x: 1.0}))
        for outcome, chance in outcomes.items():
            later["".join(sorted(outcome))] += chance
    return later


def history(
    size: int, p: float, alpha: float, release: float = 0, short: bool = False
) -> list[States]:
    """The distributions 1, 2, ..., `size` steps after one infectious member enters."""
    states = [{"I" + "S" * (size - 1): 1.0}]
    for _ in range(size):
        states.append(step(states[-1], p, alpha, release, short))
    return states[1:]


def mean_count(states: States, letters: str) -> float:
    """The mean number of members who have one of these letters."""
    return sum(weight * sum(map(state.count, letters)) for state, weight in states.items())
