"""Random populations, in which to look for counterexamples to the book's general statements."""

import cliquetrace as ct


def random_distribution(rng, low, high):
    """One value, a Poisson law, a power law or a few arbitrary values, from `low` to `high`."""
    top = int(rng.integers(low + 1, high + 1))
    kind = rng.integers(4)
    if kind == 0:
        return ct.Distribution.of(top)
    if kind == 1:
        return ct.poisson(rng.uniform(low, top), low, high)
    if kind == 2:
        return ct.power_law(rng.uniform(1.5, 4), int(rng.integers(low, min(top, low + 3))), high)
    values = sorted({top, *map(int, rng.integers(low, high + 1, size=2))})
    return ct.Distribution.of(dict(zip(values, rng.dirichlet([0.5] * len(values)), strict=True)))


def random_population(rng, largest_group=12, most_memberships=12):
    return ct.Population(
        random_distribution(rng, 2, largest_group), random_distribution(rng, 1, most_memberships)
    )
