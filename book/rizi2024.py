# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Contact tracing on networks with cliques
#
# Tracing sends many people into quarantine who were never infected. Early in an outbreak on a
# tree-like network that effort is wasted, since the only case near them has already failed to
# infect them. In a household or an office it is not: a second member may fall ill tomorrow, and
# find them out of reach.
# {cite:t}`rizi2024` ask how much this is worth. We follow their preprint of December 2023, and keep
# its numbers for figures and tables, although we show them in the order of our own argument.
# "Eq. 4" means the paper's equation; a number in brackets means one on this page.
#
# ```{admonition} Findings
# :class: important
# - **Tracing raises the epidemic threshold further in larger groups.** This is the paper's main
#   finding, and it reproduces. With six contacts each, we find that tracing half of the links
#   multiplies the critical transmission probability by 2.0 among pairs, 2.2 among triangles and
#   2.5 among groups of four ([Fig. 7](#rizi2024-fig-7)). The reason is that someone who is traced,
#   infected or not, is [out of reach of later cases](#rizi2024-mechanism) in the group.
# - **An estimate that ignores groups is too gloomy**, as the paper finds. In its examples, at the
#   tracing that just stops the disease, we find the estimated reproduction number 8% too high for
#   groups of 4, and 29% for groups of 16 ([Fig. 6](#rizi2024-fig-6)).
# - **The advantage of groups depends on what is held fixed.** This finding is ours. With six
#   contacts each, tracing cuts [small outbreaks](#rizi2024-small) most in the largest groups if the
#   reproduction numbers without it are equal. At an equal transmission probability of 0.19, it cuts
#   them most among pairs.
# - **Tracing acts roughly like a complex contagion in reverse**, in which each failed attempt to
#   infect someone makes the next less likely to succeed. As the paper finds, this approximation
#   puts the threshold too low in its networks with groups ([Fig. 11](#rizi2024-fig-11)).
# - **The paper's three conclusions reproduce in its networks.** We differ on four lesser points,
#   which we [list at the end](#rizi2024-differences).
# ```

# %% tags=["parameters"]
scale = "quick"
seed = 0
figures = ""  # at paper scale, only these, such as "4,7"

# %% tags=["plan"]
import numpy as np
import sympy

import cliquetrace as ct
from cliquetrace.book import Chapter, stats, style
from cliquetrace.papers import rizi2024 as paper

chapter = Chapter("rizi2024", scale=scale, seed=seed, figures=figures)

# %% tags=["plan", "hide-input"]
chapter.set_sizes(
    {
        "Figs. 4a–c and 17": {"people": (20_000, 100_000), "runs": (600, 10_000)},
        "Figs. 4d, 7 and 11": {"people": (20_000, 100_000), "runs": (3_000, 10_000)},
        "Figs. 6 and 13": {"people": (100_000, 100_000), "runs": (4_000, 10_000)},
        "Figs. 7b, 11b and 17d": {
            "people": (1_000_000, 5_000_000, "ours"),
            "first_cases": (40, 200, "ours"),
            "runs": (1_000, 1_500, "ours"),
        },
        "Figs. 10 and 12": {"people": (100_000, 100_000, "ours"), "runs": (20_000, 50_000)},
        "Eq. D1": {"runs": (200_000, 1_000_000, "ours")},
        "Appendix E": {"runs": (1_000_000, 4_000_000, "ours")},
    }
)

# %% [markdown]
# ## The model
#
# ### Networks that differ only in their groups
#
# A *clique* is a group in which everyone is in contact with everyone else. Let each of $N$ people
# belong to $n_c$ cliques of $c$ members. Each clique gives a member $c - 1$ contacts, so everyone
# has
#
# $$ r = n_c (c - 1) $$ (rizi2024-degree)
#
# contacts. We hold $r$ fixed and vary $c$. Any change in the epidemic is then due to the groups
# alone. Most of the chapter has $r = 6$, which allows pairs, triangles and groups of four.


# %% tags=["plan"]
def regular(c: int, r: int = 6) -> ct.Population:
    """People with r contacts each, all made in cliques of c."""
    return ct.Population(group_size=c, memberships=r // (c - 1))


MEMBERSHIPS = {2: 6, 3: 3, 4: 2}  # n_c for each clique size c, when r = 6

# %% [markdown]
# To build such a network, give each person $n_c$ tickets, shuffle all $N n_c$ of them, and deal
# them into $N n_c / c$ groups. Now and then someone draws the same group twice, or two people share
# two groups. The repeats are dropped. Their number does not grow with $N$, so a large network is a
# *tree of cliques*: its only short loops lie inside groups.

# %% tags=["hide-input"]
from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise
from math import comb
from typing import Any
from warnings import catch_warnings

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Polygon
from scipy.optimize import brentq

# In the drawings a place is a complex number, and a person's state is a letter.
FILL = {
    "S": style.STATE["susceptible"],
    "I": style.STATE["infectious"],
    "R": style.STATE["recovered"],
    "Q": style.STATE["quarantined"],
}


def xy(place: complex) -> tuple[float, float]:
    return place.real, place.imag


def canvas(ax: Axes, lower_left: complex, upper_right: complex) -> None:
    ax.set(xlim=(lower_left.real, upper_right.real), ylim=(lower_left.imag, upper_right.imag))
    ax.set_aspect("equal", anchor="N")
    ax.axis("off")


def write(ax: Axes, place: complex, text: str, **options: Any) -> None:
    ax.text(*xy(place), text, **{"ha": "center", "va": "center", **options})


def person(ax: Axes, place: complex, state: str, radius: float, lettered: bool = True) -> None:
    ax.add_patch(Circle(xy(place), radius, fc=FILL[state[0]], ec=style.INK, zorder=3))
    if lettered:
        ink = "white" if state in "IR" else style.INK
        write(ax, place, rf"$\mathrm{{{state}}}$", color=ink, fontsize=8, zorder=4)


def link(ax: Axes, one: complex, other: complex) -> None:
    ax.plot(*zip(xy(one), xy(other), strict=True), color=style.GREY, lw=0.9, zorder=2)


def arrow(ax: Axes, start: complex, end: complex, bend: float = 0, **options: Any) -> None:
    look = {"arrowstyle": "-|>", "mutation_scale": 10, "color": style.INK, "lw": 1, **options}
    ax.add_patch(FancyArrowPatch(xy(start), xy(end), connectionstyle=f"arc3,rad={bend}", **look))


def corners(first: complex, centre: complex, c: int) -> list[complex]:
    return list(centre + (first - centre) * np.exp(2j * np.pi * np.arange(c) / c))


def group(ax: Axes, places: Sequence[complex]) -> None:
    ax.add_patch(Polygon([xy(place) for place in places], fc=style.STATE["group"], lw=0))
    for one, other in combinations(places, 2):
        link(ax, one, other)


def clique(ax: Axes, centre: complex, states: Sequence[str], radius: float = 0.2) -> None:
    """A clique whose first member is at the top, or the top left."""
    turn = np.exp(1j * np.pi * {2: 1, 3: 1 / 2, 4: 3 / 4}[len(states)])
    places = corners(centre + 2.4 * radius * turn, centre, len(states))
    group(ax, places)
    for place, state in zip(places, states, strict=True):
        person(ax, place, state, radius)


def petals(c: int, n_c: int, reach: float) -> list[list[complex]]:
    """The places of the members of each clique of a person at the origin."""
    directions = -np.exp(2j * np.pi * np.arange(n_c) / n_c)
    return [corners(0j, reach * direction, c) for direction in directions]


fig, axes = style.panels(1, 4, height=1.9)
for ax, (c, n_c) in zip(axes, [(4, 2), (3, 3), (2, 6)], strict=False):
    for places in petals(c, n_c, 0.55):
        group(ax, places)
        for place in places[1:]:
            person(ax, place, "S", 0.1, lettered=False)
    ax.set_title(f"$c = {c}$, $n_c = {n_c}$")
for places in petals(3, 2, 0.36):
    group(axes[3], places)
    for place in places[1:]:
        outwards = np.exp(1j * np.angle(place.real + 2.5j * place.imag))
        further = corners(place, place + 0.28 * outwards, 3)
        group(axes[3], further)
        for member in further:
            person(axes[3], member, "S", 0.075, lettered=False)
        for member in further[1:]:
            for turn in (-0.45, 0.45):
                heading = np.angle(member - np.mean(further)) + turn
                link(axes[3], member, member + 0.24 * np.exp(1j * heading))
axes[3].set_title("$c = 3$, $n_c = 2$")
for ax in axes:
    person(ax, 0j, "I", 0.11, lettered=False)
    canvas(ax, -1.4 - 1.2j, 1.4 + 1.2j)
chapter.figure(
    fig,
    "Fig. 1",
    caption="""(a–c) Three ways for the person in the centre to have six contacts. (d) A wider view
    of a network with four contacts each. Everyone's surroundings look the same, and the stubs lead
    on to further triangles.""",
    alt="""A central person in two groups of four, in three triangles and in six pairs, and a tree
    of triangles joined at their corners.""",
    schematic=True,
)

# %% tags=["hide-input"]
rng = chapter.rng("degrees")
chapter.claim(
    "Sec. II A",
    """Repeats remove next to no contacts from a large network (counted among the 180,000 of 60,000
    people, for $c = 2, 3, 4$).""",
    measured=[180_000 - regular(c).sample(60_000, rng=rng).n_contacts for c in MEMBERSHIPS],
    below=40,
    source="Sec. II A",
)

# %% [markdown]
# ### Infection and tracing
#
# Time runs in steps. A person is susceptible (S), infectious (I), recovered (R) or in quarantine
# (Q). In one step, each infectious person visits each contact who is still susceptible, and two
# independent things can happen on that link:
#
# - with probability $p$, the contact is infected;
# - with probability $\alpha$, the contact is traced, and goes into quarantine at once.
#
# The infectious person then recovers. A contact who was infected and not traced is infectious in
# the next step. One who was traced is out of the epidemic for good, whether infected
# ($\mathrm{Q_I}$) or not ($\mathrm{Q_S}$). The single number $\alpha$ stands for everything that
# can go wrong with tracing, from forgotten contacts to late calls. Tracing a link before testing it
# for infection would only turn $\mathrm{Q_I}$ into $\mathrm{Q_S}$. As the paper notes, that changes
# the count of cases but not the threshold.

# %% tags=["hide-input"]
fig, ax = style.panels(height=2.3)
place = {"S": 0j, "I": 3.2 + 1.1j, "R": 5.6 + 1.1j, "Q_I": 3.2 + 0j, "Q_S": 3.2 - 1.1j}
ax.add_patch(
    FancyBboxPatch((2.85, -1.45), 0.7, 1.8, "round,pad=0.1", fc=style.STATE["group"], lw=0)
)
for state, at in place.items():
    person(ax, at, state, 0.3)
for start, end, label, lift in [
    ("S", "I", r"$p\,(1-\alpha)$", -0.2 + 0.3j),
    ("S", "Q_I", r"$p\,\alpha$", 0.4 + 0.17j),
    ("S", "Q_S", r"$(1-p)\,\alpha$", -0.2 - 0.3j),
    ("I", "R", "after one step", 0.2j),
]:
    arrow(ax, place[start], place[end], shrinkA=16, shrinkB=16)
    write(ax, (place[start] + place[end]) / 2 + lift, label)
write(ax, 3.8 - 0.55j, "in quarantine:\nnever transmits", ha="left")
canvas(ax, -0.5 - 1.6j, 6.1 + 1.5j)
chapter.figure(
    fig,
    "Fig. 2",
    caption=r"""What one link from an infectious person does to a susceptible one. With the
    remaining probability, $(1-p)(1-\alpha)$, nothing happens.""",
    alt="""Arrows lead from susceptible to infectious, to quarantined and infected, and to
    quarantined and uninfected; and from infectious to recovered.""",
    schematic=True,
)

# %% [markdown]
# Two of these probabilities appear so often that we name them. A link makes a new *spreader*, a
# case who goes on to transmit, with the *effective transmission probability* $p_e$ (the paper's
# Eq. 2). It leaves its target untouched with probability $q$:
#
# $$ p_e = p\,(1-\alpha), \qquad q = (1-p)(1-\alpha). $$ (rizi2024-link)
#
# [Fig. 3](#rizi2024-fig-3) holds the idea of the whole paper. Without loops, tracing helps only
# when it hits a link that also transmits. With loops, tracing the uninfected helps too.

# %% tags=["hide-input"]
INFECTS = {"color": FILL["I"], "lw": 1.6, "shrinkA": 12, "shrinkB": 12}
TRACES = {"ls": (0, (3, 2)), "shrinkA": 12, "shrinkB": 12}

fig, (left, right) = style.panels(1, 2, height=2.6)
for row, (state, meaning) in enumerate(
    [("S", "nothing"), ("I", "a new spreader"), ("Q_S", "no gain"), ("Q_I", "a chain is cut")]
):
    source, target = -0.75j * row, 1.7 - 0.75j * row
    link(left, source, target)
    person(left, source, "I", 0.22)
    person(left, target, state, 0.22)
    if "I" in state:
        arrow(left, source, target, -0.25, **INFECTS)
    if "Q" in state:
        arrow(left, source, target, 0.25, **TRACES)
    write(left, target + 0.4, meaning, ha="left")
left.set_title("Without loops")
canvas(left, -0.5 - 2.7j, 4 + 0.4j)

source, second, shielded = 1.75 + 0j, 0.55 - 1.9j, 2.95 - 1.9j
group(right, [source, second, shielded])
for at, state in [(source, "I"), (second, "I"), (shielded, "Q_S")]:
    person(right, at, state, 0.22)
arrow(right, source, second, 0.2, **INFECTS)
arrow(right, source, shielded, -0.2, **TRACES)
arrow(right, second, shielded, 0.2, **INFECTS)
write(right, 0.45 - 0.7j, "step 1")
write(right, 3.05 - 0.7j, "step 1")
write(right, 1.75 - 2.14j, "×", fontsize=20)
write(right, 1.75 - 2.5j, "step 2: too late")
right.set_title("With a loop")
canvas(right, -0.5 - 2.7j, 4 + 0.4j)
fig.legend(
    [Line2D([], [], color=FILL["I"]), Line2D([], [], color=style.INK, lw=1, ls="--")],
    ["would infect", "traces"],
    loc="outside lower center",
    ncols=2,
)
chapter.figure(
    fig,
    "Fig. 3",
    caption="""(a) The four outcomes on a lone link. (b) In a triangle, quarantining someone who is
    not infected blocks the indirect path through the third member.""",
    alt="""Four links with every combination of infection and tracing, and a triangle in which a
    traced member escapes infection in the second step.""",
    schematic=True,
)

# %% [markdown]
# ## Without groups
#
# The *effective reproduction number* $R_e$ is the factor by which the number of spreaders grows in
# each step, while nearly everyone is still susceptible. A large outbreak is possible only if
# $R_e > 1$. Without tracing it is called $R_0$.
#
# With $c = 2$ the network is tree-like. A spreader was infected through one of their $r$ links.
# The other $r - 1$ lead to people whom nobody else can reach, and each makes a spreader with
# probability $p_e$. This gives the paper's Eq. 1:
#
# $$ R_e = p\,(1-\alpha)(r - 1) = (1-\alpha)\,R_0. $$ (rizi2024-tree)
#
# So for $r = 6$ the threshold is $p = 0.2$ without tracing, and $p = 0.4$ at $\alpha = 0.5$. Even
# a disease with $p = 1$ dies out if $\alpha > 1 - 1/(r-1)$. The library agrees:

# %%
model = ct.ContactTracing(transmission=0.5, tracing=0.5)
(threshold,) = ct.thresholds(model, regular(2), "transmission")
print(f"R_e = {ct.reproduction_number(model, regular(2)):.3f}, threshold p = {threshold:.3f}")

# %% tags=["hide-input"]
chapter.claim(
    "Eq. 1",
    r"""For pairs with $r = 6$, the threshold is $p = 0.2$ without tracing and $p = 0.4$ at
    $\alpha = 0.5$. At $p = 1$ it is $\alpha = 1 - 1/(r-1)$.""",
    expected=[0.2, 0.4, 0.8],
    measured=[
        *ct.thresholds(ct.ContactTracing(0.5, 0), regular(2), "transmission"),
        threshold,
        *ct.thresholds(ct.ContactTracing(1, 0.5), regular(2), "tracing"),
    ],
    tolerance=1e-9,
    source="Sec. III A 1",
)

# %% [markdown]
# ## With groups: simulation first
#
# Equation {eq}`rizi2024-tree` fails in a clique, where spreaders compete for the same people. So we
# first simulate. Each run starts from one random case. Its size $E$ counts everyone ever infected,
# in quarantine or not, and $\langle E \rangle$ is the mean over all runs. We add points
# around each threshold, which the next section derives.

# %% tags=["plan"]
ALPHAS = (0.0, 0.25, 0.5)
P_GRID = np.delete(np.linspace(0.1, 0.7, 13), [9, 11])  # sparser where runs cost most
grids4 = {
    (c, alpha): np.union1d(
        P_GRID, np.round(paper.critical_p(c, n_c, alpha) * np.linspace(0.95, 1.16, 7), 4)
    )
    for c, n_c in MEMBERSHIPS.items()
    for alpha in ALPHAS
}

size4 = chapter.size("Figs. 4a–c and 17")
outbreaks = chapter.sweep(
    "Figs. 4a–c and 17",
    {
        (c, alpha, p): ct.Experiment(
            ct.ContactTracing(p, alpha), regular(c), size4.people, size4.runs
        )
        for (c, alpha), grid in grids4.items()
        for p in grid
    },
)

# %% [markdown]
# To locate a threshold, the paper uses the spread of the sizes,
# $\chi = \sigma_E / \langle E \rangle$, where $\sigma_E$ is their standard deviation. Far below the
# threshold all runs are small, and far above it nearly all are large. In between, a rare large run
# among many small ones makes $\chi$ peak. On a finite network the peak is rounded over a *critical
# window*, whose relative width is about $N^{-1/3}$. We look for it on a grid that spans several
# such widths around the threshold.

# %% tags=["plan"]
THRESHOLD_ALPHAS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
size7 = chapter.size("Figs. 4d, 7 and 11")
widths = np.linspace(-4.5, 3, 13) * size7.people ** (-1 / 3)
windows = {
    (c, alpha): np.round(paper.critical_p(c, n_c, alpha) * (1 + widths), 4)
    for c, n_c in MEMBERSHIPS.items()
    for alpha in THRESHOLD_ALPHAS
}

near_threshold = chapter.sweep(
    "Figs. 4d, 7 and 11",
    {
        (c, alpha, p): ct.Experiment(
            ct.ContactTracing(p, alpha), regular(c), size7.people, size7.runs
        )
        for (c, alpha), window in windows.items()
        for p in window
    },
)


# %%
def chi(sizes: np.ndarray) -> float:
    return float(sizes.std() / sizes.mean())


# %% [markdown]
# The paper has only simulations here, but the curves are known exactly. A large outbreak has some
# probability $P$, and it then infects a share $Pp/(1-q)$ of the people, as
# [a later chapter](#exact-percolation) shows. Small outbreaks add nothing to the share in a large
# network, so $\langle E \rangle / N$ is the product of the two. We draw it through the points.


# %%
def exact_outbreak(c: int, alpha: float, p: float) -> tuple[float, float]:
    """The probability of a large outbreak, and the share of people that it infects."""
    chance = ct.outbreak_probability(ct.ContactTracing(p, alpha), regular(c))
    return chance, chance * p / (1 - (1 - p) * (1 - alpha))


# %% tags=["hide-input"]
def marks(series: int) -> dict[str, Any]:
    """The first three series are pairs, triangles and groups of four, and are shaped to match."""
    marker = ("o", "^", "s", *style.MARKERS[3:])[series]
    return {"color": style.COLOURS[series], "marker": marker, "ls": "", "ms": 3.5}


def key(cliques: Sequence[int], first: int = 0) -> list[Line2D]:
    """Legend entries for curves that are coloured by clique size."""
    look = {"ls": "-"}
    return [
        Line2D([], [], label=f"$c = {c}$", **marks(k) | look) for k, c in enumerate(cliques, first)
    ]


@cache
def mean_size_curve(c: int, alpha: float) -> tuple[list[float], list[float]]:
    onset = paper.critical_p(c, MEMBERSHIPS[c], alpha)
    ps = [0.1, *(onset + (0.7 - onset) * np.linspace(0, 1, 40) ** 2)]
    return ps, [float(np.prod(exact_outbreak(c, alpha, p))) for p in ps]


def draw_sizes(ax: Axes, runs: Any, alpha: float, exact: str = "-", joined: str = "") -> None:
    """Simulated mean sizes and the exact ones without release, with the onset enlarged."""
    zoom = ax.inset_axes((0.52, 0.13, 0.46, 0.45) if alpha == 0 else (0.11, 0.62, 0.37, 0.36))
    for k, c in enumerate(MEMBERSHIPS):
        grid = grids4[c, alpha]
        found = stats.mean([runs[c, alpha, p].infected / size4.people for p in grid])
        for panel in (ax, zoom):
            panel.plot(*mean_size_curve(c, alpha), color=style.COLOURS[k], lw=1.1, ls=exact)
            panel.errorbar(grid, *found, **marks(k) | {"ls": joined, "lw": 0.9, "ms": 2.8})
    last = paper.critical_p(4, 2, alpha)
    zoom.set(xlim=(0.18 / (1 - alpha), 1.15 * last), ylim=(-0.005, 0.1), yticks=[0, 0.1])
    zoom.tick_params(labelsize=7, pad=1)
    ax.set(xlabel="transmission $p$", ylabel=r"mean size $\langle E \rangle / N$")
    ax.set(title=rf"$\alpha = {alpha:g}$", ylim=(-0.03, 1.03))


fig, axes = style.panels(2, 2, height=5.6)
for ax, alpha in zip(axes.flat, ALPHAS, strict=False):
    draw_sizes(ax, outbreaks, alpha)
ax = axes[1, 1]
for k, (c, n_c) in enumerate(MEMBERSHIPS.items()):
    spread = np.array([chi(near_threshold[c, 0.5, p].infected) for p in windows[c, 0.5]])
    ax.plot(windows[c, 0.5], spread / spread.max(), **marks(k) | {"ls": "-", "lw": 0.8})
    ax.axvline(paper.critical_p(c, n_c, 0.5), color=style.COLOURS[k], lw=0.9, ls=":")
ax.set(xlabel="transmission $p$", ylabel=r"$\chi / \chi_{\max}$", title=r"$\alpha = 0.5$")
ax.set_ylim(0, 1.05)
fig.legend(handles=key([2, 3, 4]), loc="outside upper center", ncols=3)
chapter.figure(
    fig,
    "Fig. 4",
    caption=f"""Larger groups raise the threshold, and more so under tracing ($r = 6$). (a–c) Mean
    outbreak size, exact (lines) and simulated (marks, with standard errors), from {size4}. Our
    insets enlarge the onset. (d) The spread of the sizes peaks near the thresholds (dotted);
    {size7}.""",
    alt="""Outbreak size rises with transmission. The curves for cliques of 2, 3 and 4 nearly
    coincide without tracing and move apart with it. The spread peaks near 0.40, 0.47 and 0.60.""",
)

# %% [markdown]
# Inside the critical window, outbreaks reach sizes of order $N^{2/3}$, and the theory for infinite
# $N$ does not apply. So we compare sizes only at two widths or more from the threshold, and test
# the thresholds themselves in [Fig. 7](#rizi2024-fig-7). Small outbreaks still add to the mean
# share, and we allow $5N^{-2/3}$ for them, on top of the sampling error.

# %% tags=["hide-input"]
for panel, alpha in zip("abc", ALPHAS, strict=True):
    points = [
        (c, alpha, p)
        for c, n_c in MEMBERSHIPS.items()
        for p in grids4[c, alpha]
        if abs(p / paper.critical_p(c, n_c, alpha) - 1) > 2 * size4.people ** (-1 / 3)
    ]
    chance, share = np.transpose([exact_outbreak(*point) for point in points])
    chapter.claim(
        f"Fig. 4{panel}",
        rf"""At $\alpha = {alpha:g}$, the mean size vanishes below the threshold of each clique
        size, and follows the exact curve above it.""",
        expected=chance * share,
        measured=[outbreaks[point].infected.mean() / size4.people for point in points],
        standard_error=share * stats.binomial_error(chance, size4.runs),
        allowance=5 * size4.people ** (-2 / 3),
        source="ours",
    )
ps = np.linspace(0.61, 0.7, 4)
sizes = np.prod([[[exact_outbreak(c, a, p) for p in ps] for a in ALPHAS] for c in MEMBERSHIPS], -1)
saved = 1 - sizes[1:] / sizes[:-1]
chapter.claim(
    "Fig. 4a–c",
    """Where all nine curves have large outbreaks, each larger clique size lowers the mean size, and
    by a greater share under more tracing.""",
    measured=np.diff(saved, axis=1, prepend=0),
    above=0,
    source="Sec. III A 2",
)
traced = [outbreaks[c, alpha, p] for c in MEMBERSHIPS for alpha in ALPHAS[1:] for p in P_GRID]
found, error = stats.ratio(
    [runs.infected - runs.spreaders for runs in traced], [runs.quarantined for runs in traced]
)
chapter.claim(
    "Sec. III A 2",
    "A share $p$ of the people in quarantine are infected.",
    expected=np.tile(P_GRID, 6),
    measured=found,
    standard_error=error,
    source="Sec. III A 2",
)

# %% [markdown]
# We place each peak of $\chi$ with a parabola through the seven points around the highest, and find
# its error by resampling the runs.

# %%
rng = chapter.rng("peaks")
peaks = {}
for (c, alpha), window in windows.items():
    samples = [near_threshold[c, alpha, p].infected for p in window]
    peaks[c, alpha] = stats.peak(window, samples, chi, points=7, rng=rng, resamples=60)

# %% tags=["hide-input"]
found, error = np.transpose([peaks[c, 0.5] for c in MEMBERSHIPS])
chapter.claim(
    "Fig. 4d",
    r"At $\alpha = 0.5$, the peak of $\chi$ moves to higher $p$ with each larger clique size.",
    measured=np.diff(found),
    standard_error=np.hypot(error[1:], error[:-1]),
    above=0,
    source="Sec. III A 2",
)

# %% [markdown]
# ## A branching process of cliques
#
# People in a clique do not spread independently, but whole cliques do, since they form a tree. So
# we count cliques, and sort them by their state. The paper calls this a mean-field approximation.
# On an infinite tree of cliques it is exact.
#
# A *motif* is a triple $(n_S, n_I, n_R)$: the numbers of susceptible, infectious and removed
# members, where "removed" covers both the recovered and the quarantined. Only motifs with an
# infectious member have a future. A triangle has four of them.


# %% tags=["hide-input"]
def draw_motifs(c: int, height: float) -> Figure:
    """The motifs in a row, with an arrow for each transition inside the clique."""
    fig, ax = style.panels(height=height)
    states = paper.motifs(c)
    for j, (n_s, n_i, n_r, _) in enumerate(states):
        clique(ax, 1.7 * j + 0j, "R" * n_r + "I" * n_i + "S" * n_s)
        write(ax, 1.7 * j - 0.85j, f"$Z_{j + 1} = ({n_s}, {n_i}, {n_r})$")
    within = paper.next_generation_matrix(c, 1, 0.5, 0.5)
    for i, j in zip(*np.nonzero(within), strict=True):
        if j == 0:
            arrow(ax, 0.75j, 1.7 * i + 0.75j, -0.25)
        else:
            arrow(ax, 1.7 * j - 1.1j, 1.7 * i - 1.1j, 0.2)
    width = 1.7 * (len(states) - 1)
    canvas(ax, -0.9 - (1.2 + 0.085 * width) * 1j, width + 0.9 + (0.85 + 0.125 * width) * 1j)
    return fig


chapter.figure(
    draw_motifs(3, 2.6),
    "Fig. 5",
    caption="""The motifs $(n_S, n_I, n_R)$ of a triangle, and the steps between them. Each new
    infectious member also turns their $n_c - 1$ other triangles into $Z_1$. Steps that leave nobody
    infectious are not drawn.""",
    alt="""Four triangles in a row. Arrows lead from the first to each other one, and from the
    second to the fourth.""",
    schematic=True,
)

# %% [markdown]
# ### The next-generation matrix
#
# Let $m_{ij}$ be the mean number of motifs $Z_i$ that one $Z_j$ gives rise to in a step. If the
# vector $\vec z^{\,t}$ holds the mean number of each motif at step $t$, then
#
# $$ \vec z^{\,t+1} = \mathbf M \vec z^{\,t}, \qquad \mathbf M = (m_{ij}). $$ (rizi2024-step)
#
# Take $Z_1$. Each of its two susceptible members independently becomes a spreader (probability
# $p_e$), is quarantined ($\alpha$) or is left alone ($q$).
#
# - One spreader and one left alone make $Z_2$. Either member can be the spreader, so
#   $m_{21} = 2 p_e q$.
# - Two spreaders make $Z_3$, so $m_{31} = p_e^2$.
# - One spreader and one in quarantine make $Z_4$, so $m_{41} = 2 p_e \alpha$.
# - On average there are $2p_e$ new spreaders, and each starts a $Z_1$ in their $n_c - 1$ other
#   triangles. So $m_{11} = 2 p_e (n_c - 1)$.
#
# $Z_2$ has a single link left, which gives $m_{42} = p_e$ and $m_{12} = p_e (n_c - 1)$. In $Z_3$
# and $Z_4$ nobody is susceptible, so their columns are zero. The library builds the same matrix,
# here for $n_c = 3$:

# %%
p_, alpha_, n_c_, c_, lambda_ = sympy.symbols("p alpha n_c c lambda")

triangle = paper.next_generation_matrix(3, 3, p_, alpha_)
triangle


# %% tags=["hide-input"]
def entries_that_differ(one: sympy.Matrix, other: sympy.Matrix) -> int:
    return sum(entry != 0 for entry in (one - other).expand())


def tidy(entry: sympy.Expr) -> str:
    """A polynomial as a product, with each factor in p or 1 - p and α or 1 - α as is shortest."""
    not_p, not_alpha = sympy.Symbol("(1-p)"), sympy.Symbol(r"(1-\alpha)")
    number, factors = sympy.factor_list(sympy.expand(entry))
    written = []
    for factor, power in factors:
        if factor.subs({p_: 0.5, alpha_: 0.5, n_c_: 3}) < 0:
            factor, number = -factor, number * (-1) ** power
        spellings = [
            sympy.expand(factor.subs({p_: x, alpha_: y})).as_ordered_terms()
            for x in (p_, 1 - not_p)
            for y in (alpha_, 1 - not_alpha)
        ]
        terms = min(spellings, key=len)
        terms.sort(key=lambda term: (term.could_extract_minus_sign(), term != 1))
        text = " + ".join(map(sympy.latex, terms)).replace("+ -", "-")
        text = f"[{text}]" if len(terms) > 1 else text
        written.append((len(terms), len(text), text if power == 1 else f"{text}^{power}"))
    return f"${number if number != 1 else ''}{' '.join(text for *_, text in sorted(written))}$"


def matrix_table(number: str, columns: dict[str, sympy.Matrix], caption: str) -> None:
    """The non-zero entries of derived matrices, beside the printed table's."""
    matrices = {**columns, "Printed": paper.printed_table(number)}
    rows = [
        [f"${i + 1}, {j + 1}$", *(tidy(matrix[i, j]) for matrix in matrices.values())]
        for i, j in np.ndindex(matrices["Printed"].shape)
        if any(matrix[i, j] != 0 for matrix in matrices.values())
    ]
    chapter.table(f"Table {number}", ["$i, j$", *matrices], rows, caption=caption)


matrix_table(
    "I",
    {"Derived": triangle},
    """The non-zero $m_{ij}$ for triangles, with $n_c = 3$. In all four tables we factorise the
    printed entries in the same way as ours.""",
)
chapter.claim(
    "Table I",
    "The derived matrix for triangles equals the printed one: no entry differs as a polynomial.",
    expected=0,
    measured=entries_that_differ(triangle, paper.printed_table("I")),
    source="Table I",
)

# %% [markdown]
# ### Why its largest eigenvalue is $R_e$
#
# The paper's Eq. 3 says that $R_e$ is the *spectral radius* of the matrix, the largest modulus of
# its eigenvalues:
#
# $$ R_e = \rho(\mathbf M). $$ (rizi2024-radius)
#
# Appendix C gives the reason in two parts. The first is that the motifs grow by $\rho(\mathbf M)$
# in each step. Call a motif *live* if it has a susceptible member, and list the live ones first.
# The others produce nothing, so
#
# $$ \mathbf M = \begin{pmatrix} \mathbf B & 0 \\ \mathbf C & 0 \end{pmatrix}, $$
#
# where $\mathbf B$ leads from live motifs to live ones, and $\mathbf C$ to dead ends. The
# eigenvalues of $\mathbf M$ are those of $\mathbf B$, and zeros. Let $p$ and $\alpha$ lie
# strictly between 0 and 1, and $n_c \geq 2$. Then every live motif descends from $Z_1$ and can make
# a new $Z_1$, and $Z_1$ can do so in a single step. For such a non-negative matrix, the
# Perron–Frobenius theorem gives one positive eigenvalue $\lambda$ that exceeds all others in
# modulus. So $\vec z^{\,t}$ settles into its eigenvector, and grows by $\lambda$ per step.
#
# The second part is that people grow as motifs do, although one motif may hold several cases. Each
# of the $I^t$ spreaders at step $t \geq 1$ has just opened $n_c - 1$ motifs $Z_1$, and a $Z_1$
# lasts for one step. Hence
#
# $$ I^t = \frac{z_1^t}{n_c - 1}, \qquad \text{and so} \qquad I^{t+1} = \lambda I^t. $$
#
# For triangles $\mathbf B$ is $2 \times 2$, and $\lambda^2 = m_{11}\lambda + m_{12} m_{21}$. With
# $n_c = 3$ this reads $\lambda^2 = 4 p_e \lambda + 4 p_e^2 q$, whose larger root is
#
# $$ R_e = 2 p_e \left(1 + \sqrt{1 + q}\right). $$ (rizi2024-triangle)
#
# Compare $5 p_e$ for pairs. Tracing lowers $p_e$ in both. In triangles it also lowers $q$, and this
# is the extra gain. We let sympy check the root against the whole matrix. We then compare
# $I^t$ with the library's exact course of an epidemic, which uses no motifs.

# %%
p_e, q = p_ * (1 - alpha_), (1 - p_) * (1 - alpha_)
root = 2 * p_e * (1 + sympy.sqrt(1 + q))

characteristic = (triangle - lambda_ * sympy.eye(4)).det(method="berkowitz")
assert sympy.expand(characteristic.subs(lambda_, root)) == 0

# %% tags=["hide-input"]
matrix = paper.next_generation_matrix(4, 2, 0.5, 0.25)
fresh = [2 * np.linalg.matrix_power(matrix, t)[0, 0] for t in range(1, 21)]  # z_1 for n_c = 2
spreaders = ct.course(ct.ContactTracing(0.5, 0.25), regular(4), 1e-14).infectious[1:21] / 1e-14
chapter.claim(
    "Appendix C",
    r"""For 20 steps the spreaders number $z_1^t / (n_c - 1)$, and by then they grow by the spectral
    radius (as ratios, at $c = 4$, $p = 0.5$ and $\alpha = 0.25$).""",
    expected=1,
    measured=[
        *spreaders / fresh,
        spreaders[-1] / spreaders[-2] / paper.reproduction_number(4, 2, 0.5, 0.25),
    ],
    tolerance=1e-8,
    source="Appendix C",
)

# %% [markdown]
# ### Cliques of any size
#
# Appendix D turns the counting into a recipe. Take a motif $(n_S, n_I, n_R)$ and one of its
# susceptible members. The $n_I$ spreaders visit in turn. After $k$ visits the member is still
# untouched with probability $q^k$, and the next visit then acts as in [Fig. 2](#rizi2024-fig-2). So
# the member ends the step as a spreader, in quarantine or untouched with probabilities
#
# $$
# a = p_e \sum_{k=0}^{n_I-1} q^k, \qquad b = \alpha \sum_{k=0}^{n_I-1} q^k, \qquad u = q^{n_I}.
# $$ (rizi2024-fates)
#
# These add up to 1, since $p_e + \alpha = 1 - q$. Members meet their fates independently. So the
# step with $x \geq 1$ new spreaders and $y$ new quarantines, which leads from
# $Z_j = (n_S, n_I, n_R)$ to $Z_i = (n_S - x - y,\; x,\; n_R + n_I + y)$, has the multinomial
# probability
#
# $$
# m_{ij} = \binom{n_S}{x} \binom{n_S - x}{y}\, a^x\, b^y\, u^{n_S - x - y}.
# $$ (rizi2024-multinomial)
#
# The new spreaders fill the first row (Eq. D3):
#
# $$ m_{1j} = (n_c - 1) \sum_{i \neq 1} x_i\, m_{ij} = (n_c - 1)\, n_S\, a, $$
#
# where $x_i$ is the number of infectious members of $Z_i$. For groups of four, the recipe gives
# seven motifs and the paper's Table III.

# %% tags=["hide-input"]
chapter.figure(
    draw_motifs(4, 2.8),
    "Fig. 18",
    caption="The motifs $(n_S, n_I, n_R)$ of a group of four, drawn as in Fig. 5.",
    alt="""Seven groups of four in a row. Arrows lead from the first to all others, from the second
    to the last three, and from the third and the fifth to the last.""",
    schematic=True,
)
square = paper.next_generation_matrix(4, n_c_, p_, alpha_)
matrix_table("III", {"Derived": square}, "The non-zero $m_{ij}$ for groups of four.")
chapter.claim(
    "Table III",
    "The derived matrix for groups of four equals the printed one, entry by entry, as polynomials.",
    expected=0,
    measured=entries_that_differ(square, paper.printed_table("III")),
    source="Table III",
)

# %% [markdown]
# The printed recipe is not quite ours. We read its Eq. D2, the chance of infection by $n_I$
# spreaders, as $p(n_I) = p \sum_k q^k$, which is what Table III needs. (Our machine-read copy has
# $\alpha - 1$ for $1 - \alpha$ there, which may be a fault of the copy.) Then Eq. D1 is our
# {eq}`rizi2024-multinomial` with
#
# $$ a = (1-\alpha)\,p(n_I), \qquad b = \alpha, \qquad u = (1-\alpha)\bigl(1 - p(n_I)\bigr). $$
#
# This $a$ is ours. But $b = \alpha$ gives each member one chance of being traced per *step*, where
# the simulated rule gives one per *link*. That matters only if two spreaders act together, and the
# step leaves both a new spreader and someone whom they could infect. With the clique's first case,
# this takes five people. So the two forms agree up to $c = 4$.
#
# A lone clique of 16 is enough to tell them apart. We simulate it, and compare the mean number of
# spreaders with what each matrix predicts by the method of [a later section](#rizi2024-small).

# %% tags=["plan"]
size_d1 = chapter.size("Eq. D1")
lone_clique = ct.Network.from_groups([range(16)])
in_lone_clique = chapter.sweep(
    "Eq. D1", [ct.Experiment(ct.ContactTracing(0.1, 0.25), lone_clique, runs=size_d1.runs)]
)

# %% tags=["hide-input"]
simulated = stats.mean(in_lone_clique[0].spreaders)
chapter.claim(
    "Eq. D1",
    rf"""In a lone clique of 16 with $p = 0.1$ and $\alpha = 0.25$, the mean number of spreaders is
    that of tracing once a link, and not once a step ({size_d1.runs:,} runs).""",
    expected=paper.outbreak_size(16, 1, 0.1, 0.25),
    measured=simulated.value,
    standard_error=simulated.error,
    by_formula=paper.outbreak_size(16, 1, 0.1, 0.25, "D1"),
    source="Eq. D1",
)
chapter.claim(
    "Eq. D2",
    "With this reading of Eq. D2, Eqs. D1 and D3 give every entry of Table III.",
    expected=0,
    measured=entries_that_differ(
        paper.next_generation_matrix(4, n_c_, p_, alpha_, "D1"), paper.printed_table("III")
    ),
    source="ours",
)

# %% [markdown]
# How large does the matrix get? Besides $Z_1$, a motif is any way to share $c$ members with
# $n_I \geq 1$ and $n_R \geq 1$, so there are $1 + \binom{c}{2}$ motifs. Of these, $Z_1$ has
# $n_S = c - 1$, and $c - 1 - n_S$ others have each smaller $n_S$. A live motif has one entry in the
# first row, and one for each choice of $(x, y)$. That is $n_S$ choices without tracing, and
# $\binom{n_S + 1}{2}$ with it. Summed over the motifs, the numbers of non-zero entries are
#
# $$
# c + \binom{c-1}{2} + \binom{c}{3} \quad (\alpha = 0), \qquad
# 1 + \binom{c-1}{2} + \binom{c}{2} + \binom{c+1}{4} \quad (\alpha > 0).
# $$ (rizi2024-entries)

# %% tags=["hide-input"]
cliques = [3, 6, 12, 24, 48]
counts = {
    r"non-zero entries, $\alpha > 0$": [
        np.count_nonzero(paper.next_generation_matrix(c, 2, 0.5, 0.25)) for c in cliques
    ],
    r"non-zero entries, $\alpha = 0$": [
        np.count_nonzero(paper.next_generation_matrix(c, 2, 0.5, 0.0)) for c in cliques
    ],
    "motifs": [len(paper.motifs(c)) for c in cliques],
}
fig, ax = style.panels(height=3.1)
for k, (label, values) in enumerate(counts.items()):
    ax.loglog(cliques, values, label=label, **marks(k) | {"ls": "-", "ms": 4.5})
    ax.annotate(
        f"{values[-1]:,}", (48, values[-1]), (6, 0), textcoords="offset points", va="center"
    )
ax.set_xticks(cliques, map(str, cliques))
ax.set_xticks([], minor=True)
ax.set(xlabel="clique size $c$", ylabel="count", xlim=(2.7, 64))
ax.legend()
chapter.figure(
    fig,
    "Fig. 14",
    caption=r"""The size of $\mathbf M$. The non-zero entries grow as $c^3$ without tracing, and as
    $c^4$ with it.""",
    alt="Three nearly straight lines on logarithmic axes, rising to 1,129 motifs at cliques of 48.",
)
chapter.claim(
    "Fig. 14",
    "The counts of motifs and of non-zero entries equal the closed formulas, from $c = 3$ to 48.",
    expected=[
        [1 + comb(c - 1, 2) + comb(c, 2) + comb(c + 1, 4) for c in cliques],
        [c + comb(c - 1, 2) + comb(c, 3) for c in cliques],
        [1 + comb(c, 2) for c in cliques],
    ],
    measured=list(counts.values()),
    source="ours",
)
with_tracing, _, n_motifs = np.array(list(counts.values()))
chapter.claim(
    "Fig. 14",
    "The matrix is sparse: most of its entries are zero, even with tracing.",
    measured=with_tracing / n_motifs**2,
    below=0.5,
    source="Appendix D",
)

# %% [markdown]
# ## How much does tracing lower $R_e$?
#
# Appendix B measures $R_e$ in simulation. The first case is not typical, since all of their cliques
# are fresh, so we wait for the mix of motifs to settle. We then divide the new cases of step 4 by
# those of step 3, each summed over all runs. Nothing later is needed, so a run ends after the step
# in which it reaches 400 cases. That practically never happens before step 4.

# %% tags=["plan"]
MEASURED_ALPHAS = np.linspace(0, 0.8, 9)
SETTINGS = [(c, 6, p) for p in (1.0, 0.75, 0.5) for c in (2, 3, 4)]
SETTINGS += [(c, 30, 0.1) for c in (6, 11, 16)]

size6 = chapter.size("Figs. 6 and 13")
early = chapter.sweep(
    "Figs. 6 and 13",
    {
        (c, r, p, alpha): ct.Experiment(
            ct.ContactTracing(p, alpha),
            regular(c, r),
            size6.people,
            size6.runs,
            stop_at=400,
            record=True,
        )
        for c, r, p in SETTINGS
        for alpha in MEASURED_ALPHAS
    },
)


# %%
def simulated_growth(c: int, r: int, p: float) -> stats.Estimate:
    cases = [early[c, r, p, alpha].courses.new_cases for alpha in MEASURED_ALPHAS]
    return stats.ratio([runs[:, 4] for runs in cases], [runs[:, 3] for runs in cases])


def growth(c: int, r: int, p: float, alphas: Sequence[float] | np.ndarray) -> np.ndarray:
    return np.array(
        [ct.reproduction_number(ct.ContactTracing(p, a), regular(c, r)) for a in alphas]
    )


# %% [markdown]
# Someone who knew $R_0$ but ignored the groups would predict
# $R_e^{\mathrm{lin}} = (1-\alpha) R_0$, by {eq}`rizi2024-tree`. The right-hand panels show how far
# that overshoots, relative to the true $R_e$.

# %% tags=["hide-input"]
FINE_ALPHAS = np.linspace(0, 0.999, 41)
curves = {setting: growth(*setting, FINE_ALPHAS) for setting in SETTINGS}
overshoot = {setting: (1 - FINE_ALPHAS) * R[0] / R - 1 for setting, R in curves.items()}
needed = {(c, r, p): paper.critical_alpha(c, r // (c - 1), p) for c, r, p in SETTINGS}
at_threshold = {setting: (1 - needed[setting]) * R[0] - 1 for setting, R in curves.items()}


def draw_growth(ax: Axes, settings: Sequence[tuple[int, int, float]], first: int = 0) -> None:
    ax.axhline(1, color=style.GREY, lw=0.8, ls=":")
    for k, setting in enumerate(settings, first):
        ax.plot(FINE_ALPHAS, curves[setting], color=style.COLOURS[k], lw=1.2)
        ax.errorbar(MEASURED_ALPHAS, *simulated_growth(*setting), **marks(k))
    ax.set(xlabel=r"tracing $\alpha$", title=f"$r = {settings[0][1]}$, $p = {settings[0][2]:g}$")
    ax.set_ylim(bottom=0)


def first_steps(c: int, r: int, p: float, alpha: float, share: float) -> ct.Course:
    with catch_warnings(action="ignore", category=RuntimeWarning):  # that the course is cut short
        return ct.course(ct.ContactTracing(p, alpha), regular(c, r), share, max_steps=4)


def claim_growth(item: str, settings: Sequence[tuple[int, int, float]]) -> None:
    expected = np.array([growth(*setting, MEASURED_ALPHAS) for setting in settings])
    found, error = np.moveaxis([simulated_growth(*setting) for setting in settings], 1, 0)
    untouched = [
        [first_steps(*setting, a, 1 / size6.people).susceptible[4] for a in MEASURED_ALPHAS]
        for setting in settings
    ]
    chapter.claim(
        item,
        f"Simulated growth equals $R_e$ at $r = {settings[0][1]}$ and $p = {settings[0][2]:g}$.",
        expected=expected,
        measured=found,
        standard_error=error,
        allowance=expected * (0.002 + 2 * (1 - np.array(untouched))),
        source="Sec. III A 3",
    )


fig, axes = style.panels(2, 2, height=5.2)
for (left, right), settings, first in zip(axes, [SETTINGS[6:9], SETTINGS[9:]], [0, 3], strict=True):
    draw_growth(left, settings, first)
    left.set_ylabel("$R_e$")
    left.legend(handles=key([c for c, _, _ in settings], first))
    for k, setting in enumerate(settings, first):
        percent = 100 * overshoot[setting]
        right.plot(FINE_ALPHAS, percent, color=style.COLOURS[k])
        right.text(1.02, percent[-1], f"$c = {setting[0]}$", va="center")
        right.plot(needed[setting], 100 * at_threshold[setting], **marks(k) | {"ms": 6, "mfc": "w"})
    right.set(xlim=(0, 1.17), xticks=np.linspace(0, 1, 6))
    right.set(xlabel=r"tracing $\alpha$", ylabel=r"$(R_e^{\mathrm{lin}} - R_e) / R_e$, in %")
chapter.figure(
    fig,
    "Fig. 6",
    caption=f"""(a, c) In larger groups, less tracing brings $R_e$ down to 1. Lines are theory;
    marks are simulated, with standard errors, from {size6}. (b, d) The error of the linear
    estimate, from theory, for the same networks. Open marks show where $R_e = 1$.""",
    alt="""The reproduction number falls with tracing, along a straight line for pairs and sagging
    curves for larger groups. The linear estimate's error grows with tracing and group size.""",
)

# %% [markdown]
# The error matters most where $R_e = 1$. There it is 8% for $c = 4$ and 29% for $c = 16$. It is
# largest as $\alpha \to 1$, where $R_e$ is near 0 and the disease has long been stopped. A second
# wave inside a clique is then negligible, so $R_e \to p_e (n_c - 1)(c - 1)$, and the error tends to
# $R_0 / [p\,(n_c - 1)(c - 1)] - 1$. That is 25% and 68%. The paper has it reach about 20% and 50%,
# which slightly understates its own case. We get those figures if the baseline is the chord from
# $\alpha = 0$ to $\alpha = 0.99$, instead of $(1-\alpha)R_0$.
#
# In comparing with simulation we allow 0.2% for the unsettled mix of motifs. We add twice the share
# of people whom the exact course has infected or traced by step 4, since $R_e$ takes it to be zero.

# %% tags=["hide-input"]
claim_growth("Figs. 6a and 13c", SETTINGS[6:9])
claim_growth("Fig. 6c", SETTINGS[9:])
chapter.claim(
    "Eq. 3",
    """The spectral radius equals the library's growth factor, which uses no motifs, on every
    network of Figs. 6 and 13.""",
    expected=[curves[setting][::10] for setting in SETTINGS],
    measured=[
        [paper.reproduction_number(c, r // (c - 1), p, alpha) for alpha in FINE_ALPHAS[::10]]
        for c, r, p in SETTINGS
    ],
    tolerance=1e-10,
    source="Eq. 3",
)
cases = np.array(
    [[first_steps(*setting, a, 1e-12).new_cases for a in MEASURED_ALPHAS] for setting in SETTINGS]
)
chapter.claim(
    "Appendix B",
    "By the third generation, the exact growth of cases has settled at $R_e$ (as a ratio).",
    expected=1,
    measured=cases[..., 4] / cases[..., 3] / [growth(*each, MEASURED_ALPHAS) for each in SETTINGS],
    tolerance=0.002,
    source="Appendix B",
)
chapter.claim(
    "Figs. 6a, c and 13",
    "In every panel, larger cliques need less tracing to bring $R_e$ down to 1.",
    measured=np.diff(np.reshape(list(needed.values()), (4, 3))),
    below=0,
    source="Fig. 6, caption, and Appendix B",
)
errors = np.reshape([overshoot[setting][1:] for setting in SETTINGS], (4, 3, -1))  # panel, c, α
chapter.claim(
    "Fig. 6b, d",
    r"""For $p < 1$ and $\alpha > 0$, the linear estimate's error grows with the clique size, and
    as $p$ falls from 1 to 0.75 and 0.5.""",
    measured=[*np.diff(errors[1:], axis=1).ravel(), *np.diff(errors[:3, 1:], axis=0).ravel()],
    above=0,
    source="Fig. 6, caption",
)
LARGEST = [(4, 6, 0.5), (16, 30, 0.1)]
chapter.claim(
    "Fig. 6b, d",
    "Where $R_e = 1$, the error is 8% for $c = 4$ and 29% for $c = 16$.",
    expected=[0.08, 0.29],
    measured=[at_threshold[setting] for setting in LARGEST],
    tolerance=0.005,
    source="ours",
)
chapter.claim(
    "Fig. 6b, d",
    r"As $R_e$ falls to 0, the error rises to $R_0 / [p\,(n_c - 1)(c - 1)] - 1$: 25% and 68%.",
    expected=[curves[c, r, p][0] / (p * (r - c + 1)) - 1 for c, r, p in LARGEST],
    measured=[overshoot[setting].max() for setting in LARGEST],
    tolerance=0.002,  # the curve stops at α = 0.999
    printed=[0.2, 0.5],
    source="Sec. III A 3",
)
sagging = [growth(*setting, np.linspace(0, 0.99, 30)) for setting in LARGEST]
chapter.claim(
    "Fig. 6b, d",
    r"Measured from the chord to $\alpha = 0.99$, the largest errors are about 20% and 50%.",
    expected=[0.2, 0.5],
    measured=[(np.linspace(R[0], R[-1], 30) / R - 1).max() for R in sagging],
    tolerance=0.01,
    source="ours",
)

# %% [markdown]
# The appendix repeats panel (a) for more infectious diseases. The gap between the networks widens
# with $p$, yet the curves straighten. At $p = 1$ the first wave leaves nobody for a second, so
# $R_e = (1-\alpha)(n_c - 1)(c - 1)$ exactly.

# %% tags=["hide-input"]
fig, axes = style.panels(1, 3, height=2.9, sharey=True)
for ax, start in zip(axes, (0, 3, 6), strict=True):
    draw_growth(ax, SETTINGS[start : start + 3])
    tree = paper.tree_reproduction_number(6, SETTINGS[start][2], 0.0)
    (eq1,) = ax.plot([0, 1], [tree, 0], color=style.INK, lw=0.9, ls=(0, (4, 4)), label="Eq. 1")
axes[0].set(ylabel="$R_e$", ylim=(0, 5.2))
fig.legend(handles=[*key([2, 3, 4]), eq1], loc="outside upper center", ncols=4)
chapter.figure(
    fig,
    "Fig. 13",
    caption=f"""$R_e$ for three transmission probabilities. Lines are theory, and the paper's Eq. 1
    lies on the one for pairs. Marks are simulated, from {size6}.""",
    alt="Three panels of falling lines. Larger cliques lie lower, most of all when p is 1.",
)
claim_growth("Fig. 13a", SETTINGS[0:3])
claim_growth("Fig. 13b", SETTINGS[3:6])
chapter.claim(
    "Fig. 13",
    "For pairs, $R_e$ follows Eq. 1.",
    expected=[
        [paper.tree_reproduction_number(6, p, a) for a in FINE_ALPHAS] for p in (1, 0.75, 0.5)
    ],
    measured=[curves[2, 6, p] for p in (1, 0.75, 0.5)],
    tolerance=1e-10,
    source="Fig. 13, caption",
)
chapter.claim(
    "Fig. 13",
    r"At every $\alpha < 1$, the gap in $R_e$ between $c = 2$ and $c = 4$ widens as $p$ rises.",
    measured=np.diff([curves[2, 6, p] - curves[4, 6, p] for p in (0.5, 0.75, 1)], axis=0),
    above=0,
    source="Fig. 13, caption",
)

# %% [markdown]
# ## The epidemic threshold
#
# Setting $R_e = 1$ draws a *critical curve* in the plane of $\alpha$ and $p$. Below it, every
# outbreak is small. If tracing did nothing but thin the links, the critical value of $p_e$ would be
# the same for all $\alpha$. So any rise in it is the extra gain from groups. The paper sums this up
# in one number, $I_c$: the critical $p_e$ at the end where $p = 1$, over that at $\alpha = 0$.


# %%
@cache
def critical_curve(c: int, n_c: int, form: Any = "rule") -> tuple[np.ndarray, np.ndarray]:
    """The values of α and p where R_e = 1, from α = 0 to p = 1."""
    ps = np.geomspace(paper.critical_p(c, n_c, 0.0, form), 1, 30)
    return np.array([paper.critical_alpha(c, n_c, p, form) for p in ps]), ps


def gain(c: int, n_c: int, form: Any = "rule") -> float:
    alphas, ps = critical_curve(c, n_c, form)
    return float((1 - alphas[-1]) / ps[0])


# %% [markdown]
# The peak of $\chi$ is a blunt test of these curves. On a finite network, $\chi$ climbs slowly
# towards the threshold and falls quickly beyond it, so its fitted peak comes early, by about half
# the width of the critical window. We add a sharper test. We simulate on each curve, in a far
# larger network, and measure the growth of the spreaders from step 3 to step 8. Since growth is
# nearly proportional to $p$, dividing $p$ by it estimates the threshold. For later use, we do the
# same with release from quarantine.

# %% tags=["plan"]
critical = {
    (c, alpha, release): ct.thresholds(
        ct.ContactTracing(0.5, alpha, release), regular(c), "transmission"
    )[0]
    for c in MEMBERSHIPS
    for alpha in THRESHOLD_ALPHAS
    for release in (0.0, 0.4)
}
size11 = chapter.size("Figs. 7b, 11b and 17d")
on_curve = chapter.sweep(
    "Figs. 7b, 11b and 17d",
    {
        (c, alpha, release): ct.Experiment(
            ct.ContactTracing(round(p, 4), alpha, release),
            regular(c),
            size11.people,
            size11.runs,
            first_cases=size11.first_cases,
            stop_at=round(40 * size11.first_cases / (1 - alpha)),  # long after step 8
            record=True,
        )
        for (c, alpha, release), p in critical.items()
    },
)


# %%
def simulated_thresholds(c: int, release: float = 0.0) -> stats.Estimate:
    """One for each of THRESHOLD_ALPHAS."""
    spreaders = [on_curve[c, alpha, release].courses.infectious for alpha in THRESHOLD_ALPHAS]
    factor, error = stats.ratio(
        [runs[:, 4:9].sum(axis=1) for runs in spreaders],
        [runs[:, 3:8].sum(axis=1) for runs in spreaders],
    )
    ps = np.round([critical[c, alpha, release] for alpha in THRESHOLD_ALPHAS], 4)
    return stats.Estimate(ps / factor, ps * error / factor**2)


# %% tags=["hide-input"]
def three_panels(titles: Sequence[str], ratios: Sequence[float]) -> tuple[Figure, Any]:
    fig, axes = style.panels(1, 3, height=3.3, letters=False, width_ratios=ratios)
    for ax, title in zip(axes, titles, strict=True):
        ax.set_title(title, loc="left", fontweight="bold")
    return fig, axes


def draw_gains(ax: Axes, memberships: dict[int, int], form: str = "rule", **look: Any) -> None:
    gains = [gain(c, n_c, form) for c, n_c in memberships.items()]
    ax.plot(list(memberships), gains, color=style.GREY, lw=0.8, ls=look.pop("ls", "-"))
    for k, c in enumerate(memberships):
        ax.plot(c, gains[k], **marks(k) | {"ms": 5} | look)
    ax.set(xlabel="clique size $c$", ylabel="$I_c$", xticks=list(memberships))
    ax.margins(x=0.12)


def draw_phases() -> tuple[Figure, Any]:
    fig, (plain, scaled, inset) = three_panels(["(a)", "(b)", "(b), inset"], [3, 3, 1.2])
    for k, (c, n_c) in enumerate(MEMBERSHIPS.items()):
        alphas, ps = critical_curve(c, n_c)
        plain.plot(alphas, ps, color=style.COLOURS[k])
        scaled.plot(alphas, ps * (1 - alphas), color=style.COLOURS[k])
        found, error = np.transpose([peaks[c, alpha] for alpha in THRESHOLD_ALPHAS])
        plain.errorbar(THRESHOLD_ALPHAS, found, error, **marks(k))
        found, error = simulated_thresholds(c)
        untraced = 1 - np.array(THRESHOLD_ALPHAS)
        scaled.errorbar(THRESHOLD_ALPHAS, found * untraced, error * untraced, **marks(k), lw=0.8)
        end = paper.extreme_alpha(c, n_c)
        scaled.plot(end, 1 - end, **marks(k) | {"ms": 7})
    alphas, ps = critical_curve(2, 6)
    plain.fill_between([*alphas, 1], [*ps, 1], color=style.STATE["group"], lw=0)
    plain.text(0.95, 0.07, "only small outbreaks", ha="right")
    plain.set(xlabel=r"tracing $\alpha$", ylabel="critical $p$", xlim=(-0.02, 1), ylim=(0, 1))
    scaled.set(xlabel=r"tracing $\alpha$", ylabel=r"critical $p_e = p\,(1-\alpha)$")
    draw_gains(inset, MEMBERSHIPS)
    return fig, (plain, scaled, inset)


fig, _ = draw_phases()
fig.legend(handles=key([2, 3, 4]), loc="outside upper center", ncols=3)
chapter.figure(
    fig,
    "Fig. 7",
    caption=rf"""Critical curves for $r = 6$. (a) Marks are the simulated peaks of $\chi$, from
    {size7}. In the shaded region, none of the three networks has large outbreaks. (b) The same
    curves as $p_e$. Small marks come from the simulated growth, with {size11}; the large ones are
    Eq. 4. The paper's inset, $I_c$, stands on the right.""",
    alt="""Critical transmission rises with tracing, faster for larger cliques. As effective
    transmission, it is flat for pairs and rises for triangles and groups of four.""",
)

# %% [markdown]
# Without tracing the thresholds are 0.20, 0.21 and 0.24. At $\alpha = 0.5$ they are 0.40, 0.47 and
# 0.60. In testing them we allow 0.3% for the unsettled mix of motifs, and for the people whom the
# first eight steps use up.

# %% tags=["hide-input"]
exact = np.array([[critical[c, alpha, 0] for alpha in THRESHOLD_ALPHAS] for c in MEMBERSHIPS])
found, error = np.reshape(np.transpose(list(peaks.values())), (2, *exact.shape))
window = exact * size7.people ** (-1 / 3)
chapter.claim(
    "Fig. 7a",
    r"""For each clique size, the peaks of $\chi$ come early by half a window's width, on average
    over $\alpha$.""",
    expected=0.5,
    measured=((exact - found) / window).mean(axis=1),
    standard_error=np.linalg.norm(error / window, axis=1) / len(THRESHOLD_ALPHAS),
    allowance=0.15,
    source="ours",
)
found, error = np.moveaxis([simulated_thresholds(c) for c in MEMBERSHIPS], 1, 0)
chapter.claim(
    "Figs. 7b and 11b",
    r"The simulated thresholds lie on the curves where $\rho(\mathbf M) = 1$.",
    expected=[[paper.critical_p(*net, a) for a in THRESHOLD_ALPHAS] for net in MEMBERSHIPS.items()],
    measured=found,
    standard_error=error,
    allowance=0.003 * exact,
    source="Fig. 11, caption",
)
factor = found[:, 5] / found[:, 0]
chapter.claim(
    "Fig. 7",
    r"""In simulation, $\alpha = 0.5$ multiplies the thresholds for $c = 2, 3, 4$ by 2.00, 2.20 and
    2.53.""",
    expected=[2, 2.2, 2.53],
    measured=factor,
    standard_error=factor * np.linalg.norm((error / found)[:, [0, 5]], axis=1),
    allowance=0.005 + 0.003 * factor,  # with rounding
    source="ours",
)
chapter.claim(
    "Fig. 7a",
    "Each larger clique size raises the threshold without tracing, and by more as tracing grows.",
    measured=np.diff(np.diff(exact, axis=0), axis=1, prepend=0),
    above=0,
    source="Sec. III A 4",
)
critical_p_e = [ps * (1 - alphas) for alphas, ps in (critical_curve(3, 3), critical_curve(4, 2))]
chapter.claim(
    "Fig. 7b",
    r"For $c = 3$ and 4, the critical $p_e$ rises all along the curve.",
    measured=np.diff(critical_p_e),
    above=0,
    source="Sec. III A 4",
)
# The chance that open links join two members of a clique, as coefficients of 1, p, p², ...
JOINED = {2: [0, 1], 3: [0, 1, 1, -1], 4: [0, 1, 2, 0, -7, 7, -2]}
chapter.claim(
    "Sec. III A 4",
    """Without tracing, the threshold is that of bond percolation: open links join a person to one
    other, on average, within their $n_c - 1$ fresh cliques.""",
    expected=1,
    measured=[(7 - c) * np.polyval(JOINED[c][::-1], critical[c, 0, 0]) for c in MEMBERSHIPS],
    tolerance=1e-9,
    source="Sec. III A 4",
)

# %% [markdown]
# (rizi2024-mechanism)=
# ### Where the gain comes from
#
# A case has six contacts at every clique size. What differs is that a second case may reach the
# same people. If tracing only thinned the links, $\alpha = 0.5$ would double the threshold for
# groups of four, to 0.475. But a member who was infected and traced cannot be made a spreader by a
# later case, which takes it to 0.539. We find that value by releasing the uninfected at once.
# Keeping them in quarantine too, as in [Fig. 3b](#rizi2024-fig-3), takes it to 0.602.

# %% tags=["hide-input"]
at_once = np.ravel(
    [ct.thresholds(ct.ContactTracing(0.5, 0.5, 1), regular(c), "transmission") for c in (3, 4)]
)
chapter.claim(
    "Sec. I",
    r"Quarantining the uninfected raises the threshold in groups ($c = 3$ and 4, $\alpha = 0.5$).",
    measured=exact[1:, 5] - at_once,
    above=1e-6,
    source="Sec. I and Fig. 3, caption",
)
chapter.claim(
    "Sec. I",
    "For $c = 4$, quarantining the uninfected gives half of the gain over thinned links.",
    expected=0.5,
    measured=(exact[2, 5] - at_once[1]) / (exact[2, 5] - 2 * exact[2, 0]),
    tolerance=0.01,
    source="ours",
)

# %% [markdown]
# ### The end of the curve
#
# The curves end at $p = 1$, where we need no matrix. A spreader infects every member of each fresh
# clique at once, so nobody is left for a second wave ([Fig. 9](#rizi2024-fig-9)).

# %% tags=["hide-input"]
fig, axes = style.panels(1, 2, height=2.5)
for ax, centre, members, title in [
    (axes[0], "I", ["R", "Q_I", "S", "S", "S", "S"], "A spreader has two fresh cliques"),
    (axes[1], "R", ["R", "Q_I", "I", "I", "Q_I", "I"], "All four members are infected"),
]:
    triangles = petals(3, 3, 0.6)
    for places in triangles:
        group(ax, places)
    others = [place for places in triangles for place in places[1:]]
    for place, state in zip([0j, *others], [centre, *members], strict=True):
        person(ax, place, state, 0.15)
    write(ax, -1.15 + 0j, "where the\ninfection\ncame from", ha="right")
    ax.set_title(title)
    canvas(ax, -2.1 - 1.25j, 1.5 + 1.25j)
chapter.figure(
    fig,
    "Fig. 9",
    caption=r"""One step at $p = 1$, with $c = 3$ and $n_c = 3$. The spreader infects
    $(n_c - 1)(c - 1) = 4$ people, and each of them escapes tracing with probability
    $1 - \alpha$.""",
    alt="""A person in three triangles, before and after a step. One triangle is used up; all four
    members of the other two become infected, and one of them is traced.""",
    schematic=True,
)

# %% [markdown]
# So $R_e = (1-\alpha)(n_c - 1)(c - 1)$, and this is 1 at (Eq. 4)
#
# $$ \alpha_* = 1 - \frac{1}{(n_c - 1)(c - 1)}. $$ (rizi2024-extreme)
#
# To compare networks of different degree, multiply $p_e$ by $r - 1$. The product is what a
# tree-like model would take for $R_e$. At the end of the curve $p_e = 1 - \alpha_*$, and
# {eq}`rizi2024-degree` gives Eqs. 5 and 6:
#
# $$
# (r-1)\,p_e = \frac{n_c (c-1) - 1}{(n_c - 1)(c - 1)}
# \;\xrightarrow{\;c \to \infty\;}\; \frac{n_c}{n_c - 1}.
# $$ (rizi2024-limit)
#
# The limit is greatest for $n_c = 2$, the fewest memberships that still connect the groups. There
# a disease is stopped although the tree-like model puts $R_e$ near 2. The end point is then
# $2 - 1/(c-1) = 1 + \alpha_*$, so it lies on the line $1 + \alpha$ for every $c$.

# %%
(alpha_star,) = sympy.solve((1 - alpha_) * (n_c_ - 1) * (c_ - 1) - 1, alpha_)
at_the_end = (n_c_ * (c_ - 1) - 1) * (1 - alpha_star)

assert sympy.simplify(alpha_star - paper.extreme_alpha(c_, n_c_)) == 0
assert sympy.simplify(at_the_end - paper.extreme_branching(c_, n_c_)) == 0
assert sympy.simplify(sympy.limit(at_the_end, c_, sympy.oo)) == paper.extreme_branching_limit(n_c_)
assert sympy.simplify((at_the_end - 1 - alpha_star).subs(n_c_, 2)) == 0


# %% tags=["hide-input"]
def rescaled(c: int, n_c: int) -> tuple[np.ndarray, np.ndarray]:
    alphas, ps = critical_curve(c, n_c)
    return alphas, (n_c * (c - 1) - 1) * ps * (1 - alphas)


TWELVE = {c: 12 // (c - 1) for c in (2, 3, 4, 5, 7)}
fig, (left, inset, right) = three_panels(["(a)", "(a), inset", "(b)"], [3, 1.3, 3])
for k, (c, n_c) in enumerate(TWELVE.items()):
    left.plot(*rescaled(c, n_c), color=style.COLOURS[k])
    left.plot(paper.extreme_alpha(c, n_c), paper.extreme_branching(c, n_c), **marks(k) | {"ms": 6})
left.legend(handles=key(list(TWELVE)))
left.set_title("$r = 12$")
draw_gains(inset, TWELVE)
for c, colour in zip(range(4, 11), style.shades(7), strict=True):
    right.plot(*rescaled(c, 2), color=colour, lw=1.2, label=f"$c = {c}$")
right.plot([0, 1], [1, 2], color=style.GREY, lw=0.9, ls="--", label=r"$1 + \alpha$")
right.legend(loc="upper left", labelspacing=0.15)
right.set_title("$n_c = 2$")
for ax in (left, right):
    ax.set(xlabel=r"tracing $\alpha$", ylabel=r"critical $(r-1)\,p_e$", xlim=(0, 1), ylim=(0.95, 2))
chapter.figure(
    fig,
    "Fig. 8",
    caption="""Critical curves from theory, scaled so that a tree-like network lies at 1. (a) Twelve
    contacts each; the marks are Eq. 5, and the paper's inset stands in the middle. (b) Two cliques
    each, from $r = 6$ to $r = 18$. The curves start above the dashed line, and close in on it.""",
    alt="""For twelve contacts the scaled threshold rises more steeply in larger cliques. With two
    cliques each, seven curves bunch along the line from 1 to 2.""",
)
networks = [*MEMBERSHIPS.items(), *TWELVE.items()]
chapter.claim(
    "Figs. 7b and 8a",
    "Each critical curve ends at the point that Eqs. 4 and 5 give.",
    expected=[(paper.extreme_alpha(*net), paper.extreme_branching(*net)) for net in networks],
    measured=[np.array(rescaled(*net))[:, -1] for net in networks],
    tolerance=1e-9,
    source="Eqs. 4 and 5",
)
ends = [ct.thresholds(ct.ContactTracing(1, 0), ct.Population(60, n), "tracing")[0] for n in (2, 3)]
chapter.claim(
    "Eq. 6",
    r"In cliques of 60, the curves for $n_c = 2$ and 3 end near $n_c / (n_c - 1)$.",
    expected=[2, 1.5],
    measured=(59 * np.array([2, 3]) - 1) * (1 - np.array(ends)),
    tolerance=0.02,
    source="Eq. 6",
)
chapter.claim(
    "Figs. 7b and 8a",
    "The gain $I_c$ grows with the clique size, for both $r = 6$ and $r = 12$.",
    measured=np.concatenate(
        [np.diff([gain(*net) for net in family.items()]) for family in (MEMBERSHIPS, TWELVE)]
    ),
    above=0,
    source="Sec. V, conclusion 2",
)
alphas, heights = np.concatenate([rescaled(c, 2) for c in range(4, 11)], axis=1)
chapter.claim(
    "Fig. 8b",
    r"With two cliques each, the curves collapse onto $1 + \alpha$ (from $\alpha = 0.5$ on).",
    expected=1 + alphas[alphas >= 0.5],
    measured=heights[alphas >= 0.5],
    tolerance=0.02,
    source="Sec. III A 4",
)
misses = [
    [(2 * c - 3) * (1 - a) * paper.critical_p(c, 2, a) - 1 - a for a in THRESHOLD_ALPHAS[:6]]
    for c in range(4, 11)
]
chapter.claim(
    "Fig. 8b",
    r"Up to that point, each curve comes nearer to the line as $\alpha$ grows.",
    measured=np.diff(np.abs(misses)),
    below=0,
    source="Sec. III A 4",
)

# %% [markdown]
# (rizi2024-small)=
# ## The size of small outbreaks
#
# Below the threshold, the same matrix gives the mean size. Here the paper's $E$ counts only the
# spreaders. Let $I_i$ be the number of spreaders in motif $Z_i$, but set $I_1 = 0$: the spreader in
# a $Z_1$ was already counted in the clique that infected them. For triangles,
# $\vec I = (0, 1, 2, 1)^{\mathsf T}$.
#
# Let $s_j$ be the mean number of spreaders in a motif $Z_j$ and in all its descendants. It is the
# motif's own count plus that of its offspring, $s_j = I_j + \sum_i m_{ij} s_i$. In matrix form,
# with $\mathbf 1$ the identity, this is the paper's Eq. 7, where $\vec s$ is called $\vec z$:
#
# $$ (\mathbf 1 - \mathbf M^{\mathsf T})\,\vec s = \vec I. $$ (rizi2024-subtree)
#
# The first case opens $n_c$ motifs $Z_1$, so $\vec z^{\,0} = (n_c, 0, \dots, 0)^{\mathsf T}$. Their
# offspring are $\mathbf M \vec z^{\,0}$, and adding the first case gives Eq. 8:
#
# $$ E = 1 + (\vec z^{\,0})^{\mathsf T}\, \mathbf M^{\mathsf T} \vec s. $$ (rizi2024-size)
#
# For triangles we can check this by hand. A fresh triangle yields $g = 2p_e + 2 p_e^2 q$ spreaders
# over its two waves, and each of them opens two more triangles. So
#
# $$ E = 1 + 3g\,(1 + 2g + 4g^2 + \dots) = 1 + \frac{3g}{1 - 2g} . $$

# %%
subtree = (sympy.eye(4) - triangle.T).LUsolve(sympy.Matrix([0, 1, 2, 1]))
mean_size = 1 + (sympy.Matrix([3, 0, 0, 0]).T * triangle.T * subtree)[0]

g = 2 * p_e + 2 * p_e**2 * q
assert sympy.cancel(mean_size - (1 + 3 * g / (1 - 2 * g))) == 0

# %% [markdown]
# The size diverges at the threshold, so we simulate at fixed fractions of the way there.

# %% tags=["plan"]
FRACTIONS = np.array([0.2, 0.35, 0.5, 0.65, 0.8, 0.9])
below = {
    (c, alpha): np.round(FRACTIONS * paper.critical_p(c, n_c, alpha), 4)
    for c, n_c in MEMBERSHIPS.items()
    for alpha in ALPHAS
}

size10 = chapter.size("Figs. 10 and 12")
small = chapter.sweep(
    "Figs. 10 and 12",
    {
        (c, alpha, p): ct.Experiment(
            ct.ContactTracing(p, alpha), regular(c), size10.people, size10.runs
        )
        for (c, alpha), ps in below.items()
        for p in ps
    },
)

# %% tags=["hide-input"]
DASHES = {0.0: "-", 0.25: (0, (4, 1.5)), 0.5: (0, (1, 1.2))}


def small_sizes(c: int, alpha: float, ps: np.ndarray, form: Any) -> np.ndarray:
    return np.array([paper.outbreak_size(c, MEMBERSHIPS[c], p, alpha, form) for p in ps])


def draw_small(
    ax: Axes, form: Any, grids: dict[Any, np.ndarray], simulated: dict[Any, Any]
) -> None:
    for (c, alpha), ps in grids.items():
        fine = paper.critical_p(c, MEMBERSHIPS[c], alpha, form) * (1 - np.geomspace(1, 0.005, 60))
        sizes = small_sizes(c, alpha, fine, form)
        ax.plot(fine, sizes, color=style.COLOURS[c - 2], ls=DASHES[alpha], lw=1.2)
        ax.errorbar(ps, *simulated[c, alpha], **marks(c - 2))
    ax.set(xlabel="transmission $p$", ylabel="mean number of spreaders $E$", yscale="log")
    ax.set(xlim=(0, 0.62), ylim=(1, 100))
    dashes = [
        Line2D([], [], color=style.INK, lw=1.2, ls=ls, label=rf"$\alpha = {alpha:g}$")
        for alpha, ls in DASHES.items()
    ]
    ax.figure.legend(handles=[*key([2, 3, 4]), *dashes], loc="outside upper center", ncols=6)


def claim_small(
    item: str, statement: str, form: Any, grids: dict[Any, np.ndarray], simulated: dict[Any, Any]
) -> None:
    expected = np.array([small_sizes(*case, ps, form) for case, ps in grids.items()])
    margin = 1 - np.array(
        [
            [paper.reproduction_number(c, MEMBERSHIPS[c], p, alpha, form) for p in ps]
            for (c, alpha), ps in grids.items()
        ]
    )
    chapter.claim(
        item,
        statement,
        expected=expected,
        measured=[simulated[case].value for case in grids],
        standard_error=[simulated[case].error for case in grids],
        allowance=expected / (size10.people * margin**3),
        source="Fig. 10, caption" if form == "rule" else "Appendix A",
    )


simulated = {
    case: stats.mean([small[*case, p].spreaders for p in ps]) for case, ps in below.items()
}
fig, ax = style.panels(height=3.8)
draw_small(ax, "rule", below, simulated)
chapter.figure(
    fig,
    "Fig. 10",
    caption=f"""Small outbreaks for $r = 6$. Lines are Eqs. 7 and 8; marks are simulated, from
    {size10}. Our axis runs on until all nine curves reach their thresholds.""",
    alt="""Nine curves of mean size that diverge at their thresholds. More tracing and larger
    cliques both move a curve to the right.""",
)

# %% [markdown]
# Close to the threshold, the rare large outbreaks that dominate the mean begin to run into
# themselves on a finite network. We allow a relative error of $1/[N(1 - R_e)^3]$ for this, which
# reaches 1 at the edge of the critical window.

# %% tags=["hide-input"]
claim_small(
    "Fig. 10", "Eqs. 7 and 8 give the simulated mean number of spreaders.", "rule", below, simulated
)


def claim_smaller(item: str, form: Any) -> None:
    ps = np.linspace(0.01, 0.19, 10)
    sizes = np.array([[small_sizes(c, alpha, ps, form) for alpha in ALPHAS] for c in MEMBERSHIPS])
    chapter.claim(
        item,
        "Both more tracing and larger cliques make small outbreaks smaller.",
        measured=np.concatenate([np.diff(sizes, axis=axis).ravel() for axis in (0, 1)]),
        below=0,
        source=f"{item}, caption",
    )


claim_smaller("Fig. 10", "rule")

# %% [markdown]
# Sec. III B adds that tracing has its most pronounced effect on these sizes in larger cliques, and
# Appendix A repeats this. It depends on what is held fixed. At equal $p$, as in the figure, pairs
# are the nearest to their threshold and have the most to lose. Larger cliques then lead only at
# small $p$, and barely. At equal $R_0$, they lead as the paper says.


# %%
def cut(c: int, p: float) -> float:
    """The share of the mean size that tracing half of the links removes."""
    with_tracing, without = (paper.outbreak_size(c, MEMBERSHIPS[c], p, a) for a in (0.5, 0))
    return 1 - with_tracing / without


def p_for(c: int, r: int, R_0: float) -> float:
    return brentq(lambda p: growth(c, r, p, [0.0])[0] - R_0, 0, 1)


for p in (0.03, 0.1, 0.19):
    print(f"  p = {p:.2f}:", *(f"c = {c}: {cut(c, p):5.1%} " for c in MEMBERSHIPS))
for R_0 in (0.5, 0.95):
    print(f"R_0 = {R_0:.2f}:", *(f"c = {c}: {cut(c, p_for(c, 6, R_0)):5.1%} " for c in MEMBERSHIPS))

# %% tags=["hide-input"]
chapter.claim(
    "Sec. III B",
    r"""At equal $p$ from 0.07 to 0.19, $\alpha = 0.5$ removes a smaller share of the mean size in
    each larger clique size.""",
    measured=np.diff([[cut(c, p) for c in MEMBERSHIPS] for p in np.linspace(0.07, 0.19, 7)]),
    below=0,
    printed="the effect is greatest in larger cliques",
    source="Sec. III B",
)
chapter.claim(
    "Sec. III B",
    "At equal $R_0$ from 0.05 to 0.95, it removes a greater share in each larger clique size.",
    measured=np.diff(
        [[cut(c, p_for(c, 6, R_0)) for c in MEMBERSHIPS] for R_0 in np.linspace(0.05, 0.95, 7)]
    ),
    above=0,
    source="ours",
)

# %% [markdown]
# ## Tracing as a complex contagion
#
# In a *complex contagion*, the chance that an attempt succeeds depends on how many came before. A
# habit or a rumour is more convincing the second time. The paper's Eq. 9 models that by letting the
# $k$-th attempt succeed with probability
#
# $$ p_k = 1 - (1-p)(1-\alpha)^{k-1}, $$ (rizi2024-social)
#
# where $\alpha$, for this one equation, is the strength of the reinforcement.
#
# Tracing does the opposite. Every attempt to infect someone comes with an attempt to trace them. To
# become a spreader at the $k$-th attempt, they must escape tracing $k$ times, which suggests Eq.
# 10:
#
# $$ \hat p_k = p\,(1-\alpha)^k. $$ (rizi2024-complex)
#
# Now we can forget quarantine, and leave the traced among the susceptible. In a motif
# $(n_S, n_I, n_R)$, the $n_R$ removed members are all past spreaders, and each has made one attempt
# on every susceptible member. The present spreaders make the next $n_I$. So
# {eq}`rizi2024-multinomial` holds with
#
# $$ u = \prod_{k = n_R + 1}^{n_R + n_I} (1 - \hat p_k), \qquad a = 1 - u, \qquad b = 0. $$
#
# In a triangle, $Z_1$ can no longer jump to $Z_4$, and the second wave has probability $\hat p_2$.

# %% tags=["hide-input"]
contagion = paper.next_generation_matrix(3, 3, p_, alpha_, "complex")
matrix_table(
    "II",
    {"Derived": contagion},
    "The non-zero $m_{ij}$ of the complex contagion for triangles, with $n_c = 3$.",
)
chapter.claim(
    "Table II",
    "The matrix derived from Eq. 10 equals the printed one: no entry differs as a polynomial.",
    expected=0,
    measured=entries_that_differ(contagion, paper.printed_table("II")),
    source="Table II",
)

# %% [markdown]
# Table IV should be the same matrix for groups of four. In the version we used, it was evidently
# made with the reinforcement of Eq. 9: its $m_{11}$ does not depend on $\alpha$ at all. The curves
# in the authors' public code follow Eq. 10, and are not affected.

# %% tags=["hide-input"]
reversed_, social = (
    paper.next_generation_matrix(4, n_c_, p_, alpha_, form) for form in ("complex", "social")
)
matrix_table(
    "IV",
    {"Derived from Eq. 10": reversed_},
    """The non-zero $m_{ij}$ of the complex contagion for groups of four. The printed column is what
    Eq. 9 gives.""",
)
chapter.claim(
    "Table IV",
    "Every printed entry follows from Eq. 9, and all 11 differ from those of Eq. 10.",
    expected=[0, 11],
    measured=[entries_that_differ(m, paper.printed_table("IV")) for m in (social, reversed_)],
    printed="the matrix of the tracing approximation",
    source="Table IV",
)

# %% [markdown]
# Why is Eq. 10 only an approximation? It takes $1 - \alpha$ as the chance that an earlier attempt
# did not trace its target. But we know that this attempt made no spreader, and tracing is one of
# the reasons why it might not have. Given that, the chance is $q / (1 - p_e)$, which is smaller. So
# Eq. 10 overstates the later attempts, and its threshold is a lower bound.

# %% tags=["hide-input"]
fig, (plain, scaled, inset) = draw_phases()
for k, (c, n_c) in enumerate(MEMBERSHIPS.items()):
    alphas, ps = critical_curve(c, n_c, "complex")
    plain.plot(alphas, ps, color=style.COLOURS[k], lw=1, ls="--")
    scaled.plot(alphas, ps * (1 - alphas), color=style.COLOURS[k], lw=1, ls="--")
draw_gains(inset, MEMBERSHIPS, "complex", ls="--", mfc="white")
approximation = Line2D([], [], color=style.INK, lw=1, ls="--", label="complex contagion")
fig.legend(handles=[*key([2, 3, 4]), approximation], loc="outside upper center", ncols=4)
chapter.figure(
    fig,
    "Fig. 11",
    caption=rf"""Fig. 7 again, with the complex contagion as dashed lines. It captures part of the
    gain from groups. Marks are the simulated thresholds of the tracing model: (a) the peaks of
    $\chi$, which come a little early, from {size7}; (b) the sharper estimates from growth, with
    {size11}.""",
    alt="""The dashed critical curves of the complex contagion lie below the solid exact ones, and
    the gap grows with tracing and clique size.""",
)
GROUPS = [(3, 3), (4, 2)]
alphas = np.linspace(0.05, 0.65, 13)
shortfall = [
    [1 - paper.critical_p(*net, a, "complex") / paper.critical_p(*net, a) for a in alphas]
    for net in GROUPS
]
chapter.claim(
    "Fig. 11",
    r"""For $c = 3$ and 4, the complex contagion's threshold lies below the true one, and falls
    further short as $\alpha$ or $c$ grows.""",
    measured=[*np.diff(shortfall, axis=1, prepend=0).ravel(), *np.diff(shortfall, axis=0).ravel()],
    above=0,
    source="Sec. IV",
)
chapter.claim(
    "Fig. 11b",
    "The complex contagion shows only a part of the gain from groups (as a share of $I_c - 1$).",
    measured=[(gain(*net, "complex") - 1) / (gain(*net) - 1) for net in GROUPS],
    above=0,
    below=1,
    source="Sec. IV",
)
found, error = np.moveaxis([simulated_thresholds(c) for c, _ in GROUPS], 1, 0)[..., 4:]
chapter.claim(
    "Fig. 11b",
    r"From $\alpha = 0.4$ on, the simulated thresholds lie clearly above the complex contagion's.",
    measured=found
    - [[paper.critical_p(*net, a, "complex") for a in THRESHOLD_ALPHAS[4:]] for net in GROUPS],
    standard_error=error,
    above=0,
    source="ours",
)

# %% [markdown]
# Appendix A puts the new matrix into {eq}`rizi2024-subtree` and {eq}`rizi2024-size`. To check that
# calculation, we simulate the complex contagion itself, with no quarantine.

# %%
rng = chapter.rng("complex contagion")
below_complex, cascades = {}, {}
for c, n_c in MEMBERSHIPS.items():
    network = regular(c).sample(size10.people, rng=rng)
    for alpha in ALPHAS:
        ps = below_complex[c, alpha] = FRACTIONS * paper.critical_p(c, n_c, alpha, "complex")
        cascades[c, alpha] = stats.mean(
            [paper.simulate_complex_contagion(network, p, alpha, size10.runs, rng=rng) for p in ps]
        )

# %% tags=["hide-input"]
fig, (left, right) = style.panels(1, 2, height=3.6, width_ratios=[3, 2])
draw_small(left, "complex", below_complex, cascades)
right.axhline(0, color=style.GREY, lw=0.8)
for c, alpha in [(c, alpha) for c in (3, 4) for alpha in ALPHAS[1:]]:
    ps = below_complex[c, alpha]
    fine = np.linspace(0, 1.05 * ps[-1], 40)
    excess = small_sizes(c, alpha, fine, "complex") / small_sizes(c, alpha, fine, "rule") - 1
    right.plot(fine, 100 * excess, color=style.COLOURS[c - 2], ls=DASHES[alpha], lw=1.2)
    found, error = 100 * np.array(cascades[c, alpha]) / small_sizes(c, alpha, ps, "rule")
    right.errorbar(ps, found - 100, error, **marks(c - 2), lw=0.8)
right.set(xlabel="transmission $p$", ylabel="excess over the tracing model, in %", ylim=(-5, 80))
chapter.figure(
    fig,
    "Fig. 12",
    caption=f"""Small outbreaks of the complex contagion. Lines are Eqs. 7 and 8; marks are
    simulated, from {size10}. (a) The sizes, drawn as in Fig. 10. (b) Our added panel: how far they
    exceed those of Fig. 10. For pairs, or without tracing, the two models are the same.""",
    alt="""Nine diverging curves of the complex contagion's mean size. Its excess over the tracing
    model is slight at low transmission, and rises steeply near each threshold.""",
)
claim_small(
    "Fig. 12",
    "With the matrix of Eq. 10, Eqs. 7 and 8 give the simulated size of the complex contagion.",
    "complex",
    below_complex,
    cascades,
)
claim_smaller("Fig. 12", "complex")

# %% [markdown]
# ## Does quarantine have to last?
#
# So far nobody has left quarantine. Appendix E tests that assumption in two ways.
#
# ### A quarantine of one step
#
# Suppose that an uninfected person sits out the next step only, and is then susceptible again. To
# be infected on their return, they need a spreader still to be there. That takes the clique's first
# case, one to bridge the step that they miss, and one to infect them. With the person themselves,
# that makes four people, so pairs and triangles do not change.

# %% tags=["hide-input"]
fig, ax = style.panels(height=3.6)
stories = [
    ("(a)", ["I S", "R Q_S", "R S"], "nobody is left\nto infect them"),
    ("(b)", ["I S S", "R I Q_S", "R R S"], "nobody is left\nto infect them"),
    ("(c)", ["I S S S", "R I S Q_S", "R R I S", "R R R I"], ""),
]
for row, (letter, stages, ending) in enumerate(stories):
    level = -1j * (0, 1.3, 2.75)[row]
    write(ax, -1.2 + level, letter, fontweight="bold")
    for t, stage in enumerate(stages):
        clique(ax, 2.3 * t + level, stage.split())
    for start, end in pairwise(2.3 * np.arange(len(stages)) + level):
        arrow(ax, start + 0.8, end - 0.8)
    write(ax, 6.9 + level, ending)
for t in range(4):
    write(ax, 2.3 * t + 0.6j, f"after step {t}" if t else "start")
canvas(ax, -1.5 - 3.4j, 7.8 + 0.8j)
chapter.figure(
    fig,
    "Fig. 15",
    caption="""A quarantine of one step in cliques of (a) two, (b) three and (c) four. Only in (c)
    can the person who returns still meet an infectious member.""",
    alt="""Three rows of cliques, step by step. In the pair and the triangle the infection is over
    when the quarantined member returns; in the group of four that member is infected.""",
    schematic=True,
)

# %% [markdown]
# In a group of four there is just one new path, that of [Fig. 15c](#rizi2024-fig-15). The three
# members can take its roles in $3! = 6$ ways. In the first step, one becomes a spreader ($p_e$),
# one is untouched ($q$) and one is traced but not infected ($(1-p)\alpha$). Two more links must
# then each make a spreader. So the third wave gains $6 p_e^3\, q\, (1-p)\, \alpha$ spreaders, never
# more than 0.017. A matrix whose motifs also count those who wait gives the same:


# %%
def third_wave(form: Any) -> sympy.Expr:
    """The mean number of spreaders in a lone group of four, three steps after the first."""
    lone = paper.next_generation_matrix(4, 1, p_, alpha_, form)
    infectious = sympy.Matrix([motif.infectious for motif in paper.motifs(4, form)])
    return infectious.dot(lone * (lone * lone[:, 0]))


extra = third_wave("short") - third_wave("rule")
assert sympy.expand(extra - 6 * p_e**3 * q * (1 - p_) * alpha_) == 0

# %% tags=["hide-input"]
fig, (whole, close) = style.panels(1, 2, height=3.1, letters=False)
for ax, alphas in [(whole, np.linspace(0, 2 / 3, 40)), (close, np.linspace(0.38, 0.42, 9))]:
    lasting, short = (
        [paper.critical_p(4, 2, a, form) for a in alphas] for form in ("rule", "short")
    )
    ax.fill_between([*alphas, 1], [*short, 1], color=style.STATE["group"], lw=0)
    ax.fill_between(alphas, short, lasting, color=style.COLOURS[1], alpha=0.25, lw=0)
    ax.plot(alphas, lasting, color=style.COLOURS[0], lw=1.2, label="lasting quarantine (Q)")
    ax.plot(alphas, short, color=style.COLOURS[1], lw=1.2, ls="--", label="one step (SQ)")
    ax.set(xlabel=r"tracing $\alpha$", ylabel="transmission $p$")
whole.set(xlim=(0, 0.7), ylim=(0, 1))
whole.text(0.67, 0.07, "only small outbreaks", ha="right")
close.set(xlim=(0.38, 0.42), ylim=(0.45, 0.5), xticks=np.linspace(0.38, 0.42, 5), title="Inset")
whole.indicate_inset((0.38, 0.45, 0.04, 0.05), edgecolor=style.INK, alpha=1)
fig.legend(*close.get_legend_handles_labels(), loc="outside upper center", ncols=2)
chapter.figure(
    fig,
    "Fig. 16",
    caption="""Critical curves from theory for $c = 4$ and $r = 6$; the right panel enlarges the
    box. In the thin band between the curves, only a lasting quarantine stops the disease.""",
    alt="Two critical curves that look like one, and an enlargement with a thin band between them.",
)
lowered = {
    c: [
        1 - paper.critical_p(c, n_c, alpha, "short") / paper.critical_p(c, n_c, alpha)
        for alpha in np.linspace(0.05, 0.65, 13)
    ]
    for c, n_c in MEMBERSHIPS.items()
}
chapter.claim(
    "Fig. 15",
    "A quarantine of one step leaves the thresholds of pairs and triangles as they were.",
    expected=0,
    measured=[lowered[2], lowered[3]],
    tolerance=1e-10,
    source="Appendix E",
)
chapter.claim(
    "Fig. 16",
    "For groups of four, a quarantine of one step lowers the threshold by a tiny share.",
    measured=lowered[4],
    above=0,
    below=0.01,
    source="Appendix E",
)

# %% [markdown]
# ### Leaving at random
#
# In the second test, everyone in quarantine leaves with probability $\alpha' = 0.4$ after each
# step. The uninfected become susceptible again, and the infected recover. In the authors' program,
# and in the library, this includes the step in which they were traced. So some miss no step at all,
# and now triangles change too. Without tracing nobody is in quarantine, so panel (a) reuses the
# runs of Fig. 4a.

# %% tags=["plan"]
released = chapter.sweep(
    "Figs. 4a–c and 17",
    {
        (c, alpha, p): ct.Experiment(
            ct.ContactTracing(p, alpha, release=0.4), regular(c), size4.people, size4.runs
        )
        for (c, alpha), grid in grids4.items()
        for p in grid
        if alpha > 0
    },
)

# %% [markdown]
# The library's theory covers the early outbreak with release, so we can state how far the
# thresholds fall. The paper's text leaves open whether release begins in the step of tracing. If it
# begins a step later, only the path of Fig. 15c is new, and it is open with probability $\alpha'$.
# With $n_c = 2$, the threshold is where the first case in a lone clique leads to one more spreader.


# %%
def fall(c: int, alpha: float) -> float:
    """The share by which release lowers the threshold."""
    p = brentq(
        lambda p: ct.reproduction_number(ct.ContactTracing(p, alpha, 0.4), regular(c)) - 1, 0, 1
    )
    return 1 - p / paper.critical_p(c, MEMBERSHIPS[c], alpha)


def fall_if_later(alpha: float) -> float:
    """The same for groups of four, if release begins a step later."""

    def spreaders(p: float) -> float:
        stays, returns = (paper.outbreak_size(4, 1, p, alpha, form) for form in ("rule", "short"))
        return 0.6 * stays + 0.4 * returns

    return 1 - brentq(lambda p: spreaders(p) - 2, 0, 1) / paper.critical_p(4, 2, alpha)


# %% tags=["hide-input"]
fig, axes = style.panels(2, 2, height=5.6)
for ax, alpha in zip(axes.flat, ALPHAS, strict=False):
    draw_sizes(ax, released if alpha else outbreaks, alpha, exact=":", joined="-")
ax, alphas = axes[1, 1], np.linspace(0, 0.65, 27)
falls = {c: np.array([fall(c, alpha) for alpha in alphas]) for c in MEMBERSHIPS}
later = np.array([fall_if_later(alpha) for alpha in alphas])
for k, c in enumerate(MEMBERSHIPS):
    ax.plot(alphas, 100 * falls[c], color=style.COLOURS[k], lw=1.2)
    found, error = 100 * np.array(simulated_thresholds(c, 0.4)) / exact[k]
    ax.errorbar(THRESHOLD_ALPHAS, 100 - found, error, **marks(k), lw=0.8)
ax.plot(alphas, 100 * later, color=style.COLOURS[2], lw=1.2, ls="--")
ax.text(0.47, 0.65, "$c = 4$, a step later", color=style.COLOURS[2], ha="center")
ax.set(xlabel=r"tracing $\alpha$", ylabel="fall in the threshold, in %")
no_release = Line2D([], [], color=style.INK, lw=0.9, ls=":", label="without release")
fig.legend(handles=[*key([2, 3, 4]), no_release], loc="outside upper center", ncols=4)
chapter.figure(
    fig,
    "Fig. 17",
    caption=rf"""Outbreaks with release, $\alpha' = 0.4$. (a–c) Marks are simulated, from {size4}.
    Dotted lines are the exact sizes without release, from Fig. 4. (d) Our added panel: how far
    release lowers the threshold, exactly (lines) and from the simulated growth (marks), with
    {size11}.""",
    alt="""With release, outbreaks begin at nearly the same transmission as without, but grow
    larger above it. The threshold falls by up to 2 per cent for triangles and 5 for groups of four,
    and hardly at all if release begins a step later.""",
)

# %% [markdown]
# The paper says that release does not significantly alter its results, and for the thresholds of
# these networks we agree. They fall by 4.5% at most, or by 0.4% if release begins a step later.
# Large outbreaks, which are not the paper's focus, do grow. That is so even for pairs, because a
# large outbreak comes back to people through their other groups, long after they were traced.
#
# We test the theory with release in three ways. At the threshold we measure growth, as before.
# Where $R_e$ is below 0.8 or above 1.2, small and large outbreaks are distinct, and we count the
# runs that infect more than $N^{2/3}$ people. Neither test says much about those who wait several
# steps to leave. For that we take a lone clique of 16, at the $p$ for which the theory gives
# exactly one spreader after the first.

# %% tags=["plan"]
size_e = chapter.size("Appendix E")
(p_16,) = ct.thresholds(ct.ContactTracing(0.5, 0.5, 0.4), regular(16, 30), "transmission")
leaving = chapter.sweep(
    "Appendix E",
    [ct.Experiment(ct.ContactTracing(round(p_16, 6), 0.5, 0.4), lone_clique, runs=size_e.runs)],
)

# %% tags=["hide-input"]
chapter.claim(
    "Fig. 17",
    "Release changes the thresholds little (as a share of each).",
    measured=np.abs(list(falls.values())),
    below=0.05,
    source="Appendix E",
)
chapter.claim(
    "Fig. 17d",
    "The largest fall is 4.5%, and 0.4% if release begins a step later.",
    expected=[0.045, 0.004],
    measured=[falls[4].max(), later.max()],
    tolerance=0.0005,
    source="ours",
)
found, error = np.moveaxis([simulated_thresholds(c, 0.4) for c in MEMBERSHIPS], 1, 0)
chapter.claim(
    "Fig. 17d",
    "With release, the simulated thresholds are the exact ones.",
    expected=[[critical[c, alpha, 0.4] for alpha in THRESHOLD_ALPHAS] for c in MEMBERSHIPS],
    measured=found,
    standard_error=error,
    allowance=0.003 * exact,
    source="ours",
)
chance, large = [], []
for (c, alpha, p), runs in released.items():
    with_release = ct.ContactTracing(p, alpha, release=0.4)
    if abs(ct.reproduction_number(with_release, regular(c)) - 1) > 0.2:
        chance.append(ct.outbreak_probability(with_release, regular(c)))
        large.append(np.mean(runs.infected > size4.people ** (2 / 3)))
chapter.claim(
    "Fig. 17b, c",
    "Away from those thresholds, large outbreaks occur as often as the exact theory says.",
    expected=chance,
    measured=large,
    standard_error=stats.binomial_error(chance, size4.runs),
    source="ours",
)
simulated = stats.mean(leaving[0].spreaders)
chapter.claim(
    "Appendix E",
    rf"""In a lone clique of 16 with $p = {p_16:.3f}$, $\alpha = 0.5$ and $\alpha' = 0.4$, there are
    two spreaders on average, as the exact theory says ({size_e.runs:,} runs).""",
    expected=2,
    measured=simulated.value,
    standard_error=simulated.error,
    source="ours",
)
shares = [released[c, 0.25, P_GRID[-1]].infected / size4.people for c in MEMBERSHIPS]
found, error = np.transpose([stats.mean(share[share > 0.1]) for share in shares])
chapter.claim(
    "Fig. 17b",
    "At $p = 0.7$, release adds more than 5% of the population to a large outbreak.",
    measured=found - [exact_outbreak(c, 0.25, P_GRID[-1])[1] for c in MEMBERSHIPS],
    standard_error=error,
    above=0.05,
    source="ours",
)

# %% [markdown]
# (rizi2024-differences)=
# ## Where we differ
#
# None of these points changes the three conclusions of the paper's Sec. V. They refer to the
# version we used, and some may have been mended in print.
#
# | Place | The paper has | We find |
# |---|---|---|
# | Eq. D1 | one chance of tracing per step | one per link, as it simulates |
# | Table IV | the entries of Eq. 9 | those of Eq. 10, as in Table II |
# | Sec. III A 3 | errors that reach about 20% and 50% | 25% and 68% as $R_e \to 0$ |
# | Sec. III B | sizes cut most in larger cliques | true at equal $R_0$, not always at equal $p$ |
#
# Our curves follow the simulated rule. They equal those of Eq. D1 for $c \leq 4$. In this example
# with cliques of 16, the gap is 1%:

# %%
for form in ("rule", "D1"):
    radius = paper.reproduction_number(16, 2, 0.1, 0.25, form)
    print(f"c = 16, r = 30, p = 0.1, α = 0.25, {form:>4}: R_e = {radius:.4f}")

# %% [markdown]
# Some choices are ours. Where a caption gives no parameters, we take them from the authors' public
# code, but the grids of simulated points are our own. We fit a parabola to each peak of $\chi$,
# where they take the highest grid point. We measure $R_e$ from counts pooled over runs, where they
# average each run's ratio. The thresholds from simulated growth are our addition.
#
# The paper stops at simulation above the threshold. {doc}`Our own chapter <exact>` derives the
# probability, size and course of large outbreaks, for any mix of group sizes.
#
# ## Exercises
#
# ```{admonition} Exercise 1
# :class: exercise
# Everyone has 12 contacts, and a disease has $R_0 = 2$. On a tree-like network, tracing half of the
# links stops it. How much tracing is needed in groups of 3, 4, 5 and 7? Choose $p$ for each network
# so that $R_0$ stays at 2.
# ```

# %% tags=["solution"]
# Less than half, and the less the larger the groups, since tracing also blocks their second waves.
for c in (2, 3, 4, 5, 7):
    p = p_for(c, 12, 2)
    (enough,) = ct.thresholds(ct.ContactTracing(p, 0.0), regular(c, 12), "tracing")
    print(f"c = {c}: p = {p:.3f}, tracing needed = {enough:.3f}")

# %% [markdown]
# ```{admonition} Exercise 2
# :class: exercise
# Repair the complex contagion. Find the true chance that a second attempt makes a spreader, given
# that the first did not. Put it in place of $\hat p_2$ in Table II, and show that $R_e$ for
# triangles becomes exact.
# ```

# %% tags=["solution"]
# The first attempt made no spreader with probability 1 - p_e, and left its target free with q.
second = p_e * q / (1 - p_e)
repaired = sympy.Matrix([[4 * p_e, 2 * second], [2 * p_e * (1 - p_e), 0]])

# Two 2 × 2 matrices with the same trace and determinant have the same eigenvalues.
live = triangle[:2, :2]
sympy.simplify(repaired.trace() - live.trace()), sympy.simplify(repaired.det() - live.det())

# %% [markdown]
# ```{admonition} Exercise 3
# :class: exercise
# Give everyone one household of four and three separate friends, so that $r$ is still 6. At
# $\alpha = 0.5$, is the threshold halfway between those for pairs and for groups of four? Check
# your answer by simulating on either side of it.
# ```

# %% tags=["solution"]
mixed = ct.Population(group_size=4, memberships=1) + ct.Population(group_size=2, memberships=3)
(threshold,) = ct.thresholds(ct.ContactTracing(0.5, 0.5), mixed, "transmission")
print(f"threshold {threshold:.3f}, against 0.400 for pairs and 0.602 for groups of four")

rng = chapter.rng("exercise 3")
network = mixed.sample(100_000, rng=rng)
for p in (threshold - 0.04, threshold + 0.04):
    runs = ct.simulate(ct.ContactTracing(p, 0.5), network, 2_000, rng=rng, stop_at=2_000)
    print(f"p = {p:.3f}: {runs.stopped.mean():.1%} of runs reach 2,000 cases")
# It is nearer to pairs. Someone infected by a friend still has five fresh contacts, whereas with
# two groups of four nobody has more than three.
