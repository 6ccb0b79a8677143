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
# # Super-exponential growth
#
# An epidemic normally grows fastest at its start, and slows as it uses up the people it can infect.
# {cite:t}`valdez2025` finds that testing and quarantine can turn this round: just short of the
# effort that would stop it, an epidemic starts slowly and then *speeds up*. This chapter derives
# that paper's equations with the tools of the [primer](#primer-generating-functions), and asks
# where the acceleration comes from. The thirteen figures keep the paper's numbers; the tables are
# ours. "Eq. 17" means the paper's equation; a number in brackets means one on this page.
#
# ```{admonition} Findings
# :class: important
# - **The final size jumps**, as the paper finds. In its main network, tests for 37% of people stop
#   an epidemic from a tiny seed. We add that, with fewer tests, one that takes off infects over 21%
#   ([Fig. 6](#valdez2025-fig-6)).
# - **Near the threshold, growth speeds up before it slows** in the paper's five networks, as it
#   reports (Figs. [8](#valdez2025-fig-8) and [11](#valdez2025-fig-11)).
# - **Five numbers are enough.** The paper's system has one equation for each make-up of a clique.
#   We [reduce it exactly](#valdez2025-five-numbers) to a map of five numbers.
# - **Our inequality tells whether growth speeds up from the start**, close to the threshold. It
#   weighs people with tests lost to quarantine against cliques used up, and agrees with the paper
#   on seven networks ([Table 2](#valdez2025-table-2)). It says nothing of later growth.
# - **The paper's results reproduce wherever we checked them.** Two equations and a caption have
#   misprints, which we [list at the end](#valdez2025-differences).
# ```

# %% tags=["parameters"]
scale = "quick"
seed = 0
figures = ""  # at paper scale, only these, such as "6,7"

# %% tags=["plan", "hide-input"]
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.stats import iqr

import cliquetrace as ct
from cliquetrace.book import Chapter, stats, style
from cliquetrace.papers import valdez2025 as paper

chapter = Chapter("valdez2025", scale=scale, seed=seed, figures=figures)
COURSE_SIZES = {
    "people": (500_000, 10**7),
    "people_in_the_largest_networks": (2_000_000, 4 * 10**7),
    "runs": (12, 100),
    "runs_where_many_die_out": (48, 100),
}
chapter.set_sizes(
    {
        "Fig. 6": {"people": (10**6, 10**7), "runs": (20, 100)},
        "Fig. 7": {"people": (10**6, 10**7), "runs": (20, 100)},
        "Fig. 9": {
            "people": ((10**4, 10**5, 10**6), (10**5, 10**6, 10**7), "ours"),
            "runs": (30, 1_000),
            "runs_in_the_inset": (3_000, 5_000),
        },
        "Fig. 10": {"people": (300_000, 10**7), "runs": (16, 100)},
        "Fig. 11": COURSE_SIZES,
        "Fig. 13a, c, e": {"people": (200_000, 10**7), "runs": (8, 100)},
        "Fig. 13b, d, f": COURSE_SIZES,
        "Step checks": {"people": (200_000, 10**6, "ours"), "runs": (30, 100, "ours")},
        "Growth checks": {"people": (10**6, 10**7, "ours"), "runs": (30, 30, "ours")},
    }
)

# %% [markdown]
# ## Networks with cliques
#
# People meet in *cliques*: households, classes or offices in which everybody is in contact with
# everybody else. Such a network has two descriptions ([Fig. 1](#valdez2025-fig-1)). One joins
# people to people. The other, the *factor graph*, joins each person to their cliques.

# %% tags=["hide-input"]
OPEN, CLOSED = style.STATE["group"], "#9A9A9A"
MARK = {"edgecolors": style.INK, "linewidths": 0.8, "zorder": 3}


def sketch(ax: Axes, x_range: tuple, y_range: tuple) -> None:
    ax.set(xlim=x_range, ylim=y_range, aspect="equal", anchor="N")
    ax.axis("off")


def draw_link(ax: Axes, start: ArrayLike, end: ArrayLike) -> None:
    ax.plot(*np.transpose([start, end]), color=style.GREY, lw=0.9, zorder=2)


def draw_person(
    ax: Axes,
    place: ArrayLike,
    state: str = "susceptible",
    *,
    tested: bool = False,
    label: str | int = "",
    area: float = 190,
) -> None:
    marker, area = ("*", 2.1 * area) if tested else ("o", area)
    ax.scatter(*place, s=area, marker=marker, color=style.STATE[state], **MARK)
    ax.text(*place, label, ha="center", va="center_baseline", fontsize=8)


def draw_factor(ax: Axes, place: ArrayLike, label: str | int = "", area: float = 230) -> None:
    ax.scatter(*place, s=area, marker="s", color=OPEN, **MARK)
    ax.text(*place, label, ha="center", va="center_baseline", fontsize=8)


def draw_clique(ax: Axes, corners: ArrayLike, colour: str = OPEN, label: str | int = "") -> None:
    ax.add_patch(Polygon(corners, color=colour, lw=0))
    for start, end in combinations(corners, 2):
        draw_link(ax, start, end)
    ax.text(*np.mean(corners, axis=0), label, ha="center", va="center")


fig, (left, right) = style.panels(1, 2, height=1.9)
places = {1: (0, 0), 2: (0, 1.4), 3: (1.6, 0.7), 4: (3.2, 1.4), 5: (3.2, 0)}
for name, members, x in [("$c_1$", (1, 2, 3), 0.8), ("$c_2$", (3, 4, 5), 2.4)]:
    draw_clique(left, [places[member] for member in members], label=name)
    draw_factor(right, (x, 1.4), name)
    for member in members:
        draw_link(right, (x, 1.4), (0.8 * (member - 1), 0))
for member, place in places.items():
    draw_person(left, place, label=member)
    draw_person(right, (0.8 * (member - 1), 0), label=member)
for ax in (left, right):
    sketch(ax, (-0.4, 3.6), (-0.25, 1.65))
chapter.figure(
    fig,
    "Fig. 1",
    caption="(a) Five people in two cliques of three. (b) The same network as a factor graph, "
    "with a square for each clique.",
    alt="Two triangles that share person 3, beside two squares joined to three people each.",
    schematic=True,
)

# %% [markdown]
# A random person belongs to $k_I$ cliques with probability $P(k_I)$, and a random clique has $k_C$
# members with probability $P(k_C)$. Memberships are matched to places in cliques at random. Four
# generating functions describe the result (Eqs. 1 and 2):
#
# $$
# \begin{aligned}
# G_0(x) &= \sum_{k_I} P(k_I)\, x^{k_I}, & G_1(x) &= G_0'(x) / G_0'(1), \\
# F_0(x) &= \sum_{k_C} P(k_C)\, x^{k_C}, & F_1(x) &= F_0'(x) / F_0'(1).
# \end{aligned}
# $$ (valdez2025-generating)
#
# $G_1$ counts the *other* cliques of a person reached through a clique, and $F_1$ the *other*
# members of a clique reached through a person. The derivative does both things that this needs: it
# weights each $k$ by the $k$ ways to arrive, and it takes away the way we came.
#
# A large factor graph has almost no short loops, so the neighbourhood of a person unfolds as a
# branching process in which people and cliques alternate ([Fig. 2](#valdez2025-fig-2)).


# %% tags=["hide-input"]
def polar(radius: float, degrees: float) -> np.ndarray:
    return radius * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


fig, (left, right) = style.panels(1, 2, height=2.9, width_ratios=(1, 1.6))
draw_person(left, (0, 0), "infectious", area=110)
for side in (0, 180):
    draw_clique(left, [(0, 0), polar(1.1, side - 38), polar(1.1, side + 38)])
    for angle in (side - 38, side + 38):
        corners = [polar(1.1, angle), polar(2.1, angle - 15), polar(2.1, angle + 15)]
        draw_clique(left, corners)
        for corner in corners:
            draw_person(left, corner, area=110)
sketch(left, (-2.3, 2.3), (-2.3, 2.3))

counts = (1, 2, 4, 4, 8)
names = ("", "$G_0(x)$", "$G_0(F_1(x))$", "$G_0(F_1(G_1(x)))$", "$G_0(F_1(G_1(F_1(x))))$")
for generation, count in enumerate(counts):
    for k in range(count):
        place = (5.6 * (k + 0.5) / count, -1.15 * generation)
        if generation:
            above = counts[generation - 1]
            draw_link(right, place, (5.6 * (k * above // count + 0.5) / above, place[1] + 1.15))
        if generation % 2:
            draw_factor(right, place, area=110)
        else:
            draw_person(right, place, "susceptible" if generation else "infectious", area=110)
    right.text(-0.3, -1.15 * generation, generation, ha="right", va="center", color=style.GREY)
    right.text(5.8, -1.15 * generation, names[generation], va="center")
sketch(right, (-0.8, 8.8), (-4.95, 0.4))
chapter.figure(
    fig,
    "Fig. 2",
    caption="(a) A person with four first and eight second neighbours. (b) The same neighbourhood "
    "as a branching process, with the generating function of each generation's size.",
    alt="Triangles branching out from a central person, and the same as a tree of five rows.",
    schematic=True,
)

# %% [markdown]
# When each member of one generation has an independent number of children, the generating
# functions nest. The first neighbours of a random person, and the onward neighbours of someone
# reached through a clique, are therefore counted by (Eqs. 3 and 4)
#
# $$
# \mathcal G_0^{(1)}(x) = G_0(F_1(x)), \qquad \mathcal G_1^{(1)}(x) = G_1(F_1(x)).
# $$ (valdez2025-neighbours)
#
# Nesting once more counts second neighbours (Eqs. 5–7, [Fig. 3](#valdez2025-fig-3)):
#
# $$
# \mathcal G_0^{(2)}(x) = \mathcal G_0^{(1)}\big(\mathcal G_1^{(1)}(x)\big), \qquad
# \mathcal G_1^{(2)}(x) = \mathcal G_1^{(1)}\big(\mathcal G_1^{(1)}(x)\big).
# $$ (valdez2025-second)

# %% tags=["hide-input"]
fig, ax = style.panels(height=2.1)
roles = (
    "a person",
    "their cliques",
    "first neighbours",
    "their other cliques",
    "second neighbours",
)
for level, (role, name) in enumerate(zip(roles, ("G_0", "F_1", "G_1", "F_1", ""), strict=True)):
    for y in (0, -0.55, 0.55) if level else (0,):
        if level:
            draw_link(ax, (2 * level - 2, 0), (2 * level, y))
        (draw_factor if level % 2 else draw_person)(ax, (2 * level, y), area=130)
    ax.text(2 * level, -1.05, role, ha="center")
    ax.text(2 * level + 1, 0.5, f"${name}$" if name else "", ha="center", fontsize=11)
for start, name in [(0, r"$\mathcal{G}_0^{(1)}$"), (4, r"$\mathcal{G}_1^{(1)}$")]:
    ax.plot(start + np.array([0.1, 0.1, 3.9, 3.9]), [0.85, 0.97, 0.97, 0.85], c=style.INK, lw=0.8)
    ax.text(start + 2, 1.08, name, ha="center", fontsize=11)
sketch(ax, (-0.7, 9), (-1.2, 1.45))
chapter.figure(
    fig,
    "Fig. 3",
    caption=r"How $\mathcal G_0^{(2)}(x) = G_0(F_1(G_1(F_1(x))))$ is built. Each function is one "
    "fan of links; we follow one branch of each fan.",
    alt="Four fans of links in a row, labelled G0, F1, G1 and F1, from a person outwards.",
    schematic=True,
)

# %% [markdown]
# In [Fig. 2](#valdez2025-fig-2) everybody is in two cliques of three, and the exponents below are
# the numbers of first and second neighbours.

# %%
x, y, z = sp.symbols("x y z")
G0, G1, F1 = sp.Lambda(x, x**2), sp.Lambda(x, x), sp.Lambda(x, x**2)
assert G0(F1(x)) == x**4
assert G0(F1(G1(F1(x)))) == x**8

# %% [markdown]
# The paper names a network by its clique sizes and then its memberships. "RR" is a fixed number.
# "ER" is Pois($\lambda$, $k_\text{min}$, $k_\text{max}$), a Poisson distribution of rate $\lambda$
# cut to that range, and "PL" is a power law $P(k) \propto k^{-\lambda}$ cut in the same way.

# %% tags=["plan"]
NETWORKS = {
    "ER7-ER3": ct.Population(ct.poisson(7, 2, 20), ct.poisson(3, 1, 20)),
    "ER3-ER3": ct.Population(ct.poisson(3, 2, 20), ct.poisson(3, 1, 20)),
    "ER7-ER7": ct.Population(ct.poisson(7, 2, 20), ct.poisson(7, 1, 20)),
    "RR7-RR3": ct.Population(7, 3),
    "ER7-PL2.5": ct.Population(ct.poisson(7, 2, 20), ct.power_law(2.5, 2, 50)),
}
town = NETWORKS["ER7-ER3"]

# %% [markdown]
# ## The model
#
# A random share $f$ of people has regular tests; we call them *tested*, and the others *untested*.
# At the start, a share $\epsilon$ of the untested is infected. Each step then has two parts.
#
# 1. **Transmission.** Every infectious person infects each susceptible contact with probability
#    $\beta$. Until the last section, $\beta = 1$.
# 2. **Quarantine.** Every tested person who has just been infected goes into quarantine for good,
#    and so do all their contacts, infected or not.
#
# With $\beta = 1$, a case has nobody left to infect after one step, so we draw them as recovered.
#
# A clique is **closed** once a member has transmitted in it, or a tested member has been infected.
# Either way it has no susceptible member left, and it plays no further part. Until then it is
# **open**. [Fig. 4](#valdez2025-fig-4) applies one step to three cliques in a row.

# %% tags=["hide-input"]
chain = [(0, 1, 2), (2, 3, 4), (4, 5, 6)]
places = np.array([(k * 0.75, 1.1 * (k % 2)) for k in range(7)])
labels = {0: "$j$", 2: "$n_1$", 4: "$n_2$"}


def one_step(tested: set[int]) -> tuple[dict, list]:
    """The states of the seven people, and the closed cliques, once person 0 has transmitted."""
    infected = set(chain[0]) - {0}
    warned = [clique for clique in chain if infected & tested & set(clique)]
    states = dict.fromkeys(infected, "infectious")
    states |= {member: "quarantined" for clique in warned for member in clique}
    return states | {0: "recovered"}, [chain[0], *warned]


fig, axes = style.panels(4, 2, height=5.6, letters=False)
cases = {"I": set(), "II": {1}, "III": {2}, "IV": {2, 4}}
for row, (case, tested) in zip(axes, cases.items(), strict=True):
    for ax, (states, closed) in zip(row, [({0: "infectious"}, []), one_step(tested)], strict=True):
        for number, clique in enumerate(chain, 1):
            colour = CLOSED if clique in closed else OPEN
            draw_clique(ax, places[list(clique)], colour, f"$c_{number}$")
        for k, place in enumerate(places):
            draw_person(ax, place, states.get(k, "susceptible"), tested=k in tested, area=130)
            ax.text(place[0], -0.5, labels.get(k, ""), ha="center")
        sketch(ax, (-0.8, 5), (-0.6, 1.4))
    row[0].text(-0.8, 0.55, case, fontweight="bold", va="center")
    for k in chain[0][1:]:
        arrow = {"arrowstyle": "-|>", "color": style.STATE["infectious"], "shrinkB": 7, "lw": 1.5}
        row[0].annotate("", places[k], places[0], arrowprops=arrow, zorder=2.5)
axes[0, 0].set_title("time $t$")
axes[0, 1].set_title("time $t + 1$")
key = {"ls": "", "markeredgecolor": style.INK}
states = ("susceptible", "infectious", "quarantined", "recovered")
handles = [Line2D([], [], marker="o", ms=8, c=style.STATE[s], label=s, **key) for s in states]
handles += [Line2D([], [], marker="*", ms=11, c="white", label="tested", **key)]
handles += [Patch(color=OPEN, label="open"), Patch(color=CLOSED, label="closed")]
fig.legend(handles=handles, loc="outside lower center", ncols=7, columnspacing=0.8)
chapter.figure(
    fig,
    "Fig. 4",
    caption="One step from the infectious person $j$. I: nobody is tested, and the disease moves "
    "into $c_2$. II: a tested member stops it in $c_1$. III: the tested member is $n_1$, whose "
    "order also closes $c_2$ and reaches the second neighbour $n_2$. IV: the same, but $n_2$ was "
    "the only tested member of $c_3$, which stays open and is now unguarded.",
    alt="Four rows, each with a chain of three triangles before and after one step.",
    schematic=True,
)

# %% [markdown]
# The library calls this model `RegularTesting`. It draws the first cases before it hands out the
# tests, so its two parameters differ very slightly from $f$ and $\epsilon$.


# %% tags=["plan"]
def theory(
    population: ct.Population, f: float, epsilon: float = 1e-6, beta: float = 1.0, **options: Any
) -> ct.Course:
    """The course of the epidemic in an infinite population."""
    access, initial_fraction = paper.library_parameters(f, epsilon)
    return ct.course(ct.RegularTesting(beta, access), population, initial_fraction, **options)


def experiment(
    population: ct.Population, f: float, epsilon: float, beta: float = 1.0, **sizes: Any
) -> ct.Experiment:
    """The same epidemic, to be simulated on sampled networks."""
    access, initial_fraction = paper.library_parameters(f, epsilon)
    model = ct.RegularTesting(beta, access)
    return ct.Experiment(model, population, initial_fraction=initial_fraction, **sizes)


# %% [markdown]
# ## The basic reproduction number
#
# Early on, an infectious person's cliques are untouched. Take one with $m$ other members. All $m$
# are infected. If any of them is tested, all are quarantined; otherwise, with probability
# $(1-f)^m$, all $m$ go on to transmit. Averaging $m(1-f)^m$ over $F_1$ gives $(1-f)F_1'(1-f)$
# spreaders per clique. Each of them has on average $G_1'(1)$ other cliques, so
#
# $$
# R_0 = (1-f)\, F_1'(1-f)\, G_1'(1).
# $$ (valdez2025-r0)
#
# The paper writes this as the number of infected second neighbours per infected first neighbour
# (Eq. 16). The two forms agree for any $F_1$ and $G_1$ with $F_1(1) = 1$:

# %%
f = sp.Symbol("f")
F1, G1 = sp.Function("F_1"), sp.Function("G_1")


def slope(expression: sp.Expr, at: sp.Expr = 1) -> sp.Expr:
    return expression.diff(x).subs(x, at).subs(F1(1), 1).doit()


eq_16 = slope(F1((1 - f) * x)) * slope(G1(F1(x))) / slope(F1(x))
assert sp.simplify(eq_16 - (1 - f) * slope(F1(x), at=1 - f) * slope(G1(x))) == 0

# %% [markdown]
# An epidemic can start from a few cases only if $R_0 > 1$, that is, while $f$ is below a threshold
# $f_c$.


# %% tags=["plan"]
def threshold(population: ct.Population, beta: float = 1.0) -> float:
    (f_c,) = ct.thresholds(ct.RegularTesting(beta, access=0), population, "access")
    return f_c


F_C = {name: threshold(population) for name, population in NETWORKS.items()}

# %% tags=["hide-input"]
chapter.table(
    "Table 1",
    ["Network", "Mean contacts", "$R_0$ without tests", "$f_c$"],
    [
        [
            name,
            f"{p.mean_contacts:.1f}",
            f"{paper.reproduction_number(p, 0):.1f}",
            f"{F_C[name]:.4f}",
        ]
        for name, p in NETWORKS.items()
    ],
    caption="The paper's five networks.",
    ours=True,
)
chapter.claim(
    "Fig. 6",
    "The threshold of ER7-ER3 is $f_c = 0.369$.",
    expected=0.369,
    measured=F_C["ER7-ER3"],
    tolerance=0.0005,
    source="Fig. 6, caption",
)
chapter.claim(
    "Table 1",
    "In all five networks, Eq. 16 gives $R_0 = 1$ at the library's exact threshold.",
    expected=1,
    measured=[paper.reproduction_number(NETWORKS[name], f_c) for name, f_c in F_C.items()],
    tolerance=1e-8,
    source="ours",
)

# %% [markdown]
# ## The equations of motion
#
# $R_0$ describes only the start. To follow the whole epidemic, the paper keeps track of the open
# cliques (its Sec. III and Appendix A).
#
# ### The state
#
# Let $P^t_{\ell,r,i}$ be the share of cliques that are open at time $t$ and hold $\ell$ tested
# susceptible people, $r$ untested susceptible people and $i$ infectious people
# ([Fig. 5](#valdez2025-fig-5)). Members in quarantine do nothing, so they need no index.

# %% tags=["hide-input"]
fig, axes = style.panels(2, 3, height=3.1, letters=False, height_ratios=(1.35, 1))
for (top, bottom), make_up in zip(axes.T, [(0, 3, 1), (2, 2, 0), (1, 2, 2)], strict=True):
    kinds = [("susceptible", True), ("susceptible", False), ("infectious", False)]
    members = [kind for kind, count in zip(kinds, make_up, strict=True) for _ in range(count)]
    corners = [polar(1, 90 + 360 * k / len(members)) for k in range(len(members))]
    draw_clique(top, corners)
    draw_factor(bottom, (0, 0.7), area=150)
    for k, (corner, (state, tested)) in enumerate(zip(corners, members, strict=True)):
        place = (0.8 * (k - (len(members) - 1) / 2), -0.5)
        draw_link(bottom, (0, 0.7), place)
        draw_person(top, corner, state, tested=tested, area=130)
        draw_person(bottom, place, state, tested=tested, area=130)
    top.set_title(rf"$(\ell, r, i) = {make_up}$")
    sketch(top, (-2, 2), (-1.3, 1.35))
    sketch(bottom, (-2, 2), (-0.9, 1.05))
chapter.figure(
    fig,
    "Fig. 5",
    caption="Three open cliques and their factor graphs, in the symbols of Fig. 4.",
    alt="Three cliques with different numbers of tested, untested and infectious members.",
    schematic=True,
)

# %% [markdown]
# The generating function of open cliques has one variable for each kind of member:
#
# $$
# F_0^t(x, y, z) = \sum_{\ell, r, i} P^t_{\ell,r,i}\, x^\ell y^r z^i .
# $$ (valdez2025-open)
#
# As before, a normalised derivative describes the other members of a clique reached through one
# of them: $F^t_{1,\ell} \propto \partial_x F_0^t$ through a tested person, and
# $F^t_{1,r} \propto \partial_y F_0^t$ through an untested one. Setting a variable to 1 allows any
# number of that kind, and setting it to 0 demands none. So $F^t_{1,r}(1,1,0)$ is the chance that
# an untested person's clique has no infectious member.
#
# The state also holds $S_\ell(k_I, t)$ and $S_r(k_I, t)$, the shares of people who are susceptible,
# have $k_I$ cliques, and are tested or untested. Their generating functions are $G^t_{0,\ell}$ and
# $G^t_{0,r}$, with normalised derivatives $G^t_{1,\ell}$ and $G^t_{1,r}$ (Eqs. 8–11). Nesting them
# as in {eq}`valdez2025-neighbours` counts a person's neighbours by kind (Eqs. 12–15), for example
# $\mathcal G^{(1)}_{1,\ell}(x,y,z) = G^t_{1,\ell}(F^t_{1,\ell}(x,y,z))$.
#
# At the start, the members of a clique are independent, so their kinds are multinomial (Eq. 27):
#
# $$
# P^0_{\ell,r,i} = P(k_C = \ell + r + i) \binom{\ell + r + i}{\ell,\ r,\ i}
#   f^\ell\, [(1-\epsilon)(1-f)]^r\, [\epsilon(1-f)]^i .
# $$ (valdez2025-start)
#
# Likewise $S_\ell(k_I, 0) = f P(k_I)$ and $S_r(k_I, 0) = (1-\epsilon)(1-f) P(k_I)$.
#
# ### What happens to one member
#
# A clique with an infectious member closes in the next step. So take one with none, and ask what
# the *other* cliques of each member do to that member. We drop the superscript $t$.
#
# **A tested member escapes infection** if none of their other cliques has an infectious member.
# This has probability
#
# $$
# g = G_{1,\ell}\big(F_{1,\ell}(1, 1, 0)\big).
# $$ (valdez2025-g)
#
# **A clique stays open** if it has no infectious member and each of its tested members escapes.
# Seen from a tested or an untested member, this has probability $F_{1,\ell}(g, 1, 0)$ or
# $F_{1,r}(g, 1, 0)$.
#
# **A member stays susceptible** if all their other cliques stay open (Eqs. 20 and 21):
#
# $$
# \Phi = G_{1,\ell}\big(F_{1,\ell}(g, 1, 0)\big), \qquad \Psi = G_{1,r}\big(F_{1,r}(g, 1, 0)\big).
# $$ (valdez2025-stay)
#
# A tested member is therefore quarantined while healthy with probability $g - \Phi$.
#
# **An untested member becomes infectious** if some clique infects them and none orders them into
# quarantine. A clique sends no order if it stays open, or if it has an infectious member and
# nobody tested, which has probability $F_{1,r}(0,1,1) - F_{1,r}(0,1,0)$. From "no clique sends an
# order" we take away "all stay open" (Eq. 22):
#
# $$
# \sigma = G_{1,r}\big(F_{1,r}(g,1,0) + F_{1,r}(0,1,1) - F_{1,r}(0,1,0)\big) - \Psi .
# $$ (valdez2025-sigma)
#
# ### One step
#
# The members' other cliques lie in separate branches of the tree, so their fates are independent.
# Of $\ell^*$ tested members, $\ell$ stay susceptible and none is infected; of $r^*$ untested
# members, $r$ stay susceptible and $i$ become infectious. The chances are (Eqs. 18 and 19)
#
# $$
# \begin{aligned}
# p(\ell \mid \ell^*) &= \binom{\ell^*}{\ell} \Phi^\ell (g - \Phi)^{\ell^* - \ell}, \\
# p(i, r \mid r^*) &= \binom{r^*}{i,\ r,\ r^* - i - r}
#   \sigma^i \Psi^r (1 - \sigma - \Psi)^{r^* - i - r}.
# \end{aligned}
# $$ (valdez2025-moves)
#
# The first sums to $g^{\ell^*}$ and not to 1; what is missing is the chance that the clique closes.
# Summing over the clique's earlier make-up gives the paper's central equation (Eq. 17):
#
# $$
# P^{t+1}_{\ell,r,i} = \sum_{\ell^* \ge \ell}\ \sum_{r^* \ge r + i}
#   P^t_{\ell^*,r^*,0}\; p(\ell \mid \ell^*)\; p(i, r \mid r^*).
# $$ (valdez2025-master)
#
# A person stays susceptible if all $k_I$ of their cliques stay open (Eqs. 23 and 24):
#
# $$
# \begin{aligned}
# S_\ell(k_I, t+1) &= S_\ell(k_I, t)\, F_{1,\ell}(g,1,0)^{k_I}, \\
# S_r(k_I, t+1) &= S_r(k_I, t)\, F_{1,r}(g,1,0)^{k_I}.
# \end{aligned}
# $$ (valdez2025-susceptible)
#
# Their sum over $k_I$ is the susceptible share $S(t+1)$ (Eq. 25). The new cases are the susceptible
# people with at least one infectious neighbour (Eq. 26):
#
# $$
# I_\text{new}(t+1) = S(t) - G_{0,\ell}\big(F_{1,\ell}(1,1,0)\big)
#   - G_{0,r}\big(F_{1,r}(1,1,0)\big).
# $$ (valdez2025-new)
#
# The final size is $I_\text{tot} = \sum_t I_\text{new}(t)$. The function `time_evolution` iterates
# these equations as they stand. It is in `cliquetrace.papers.valdez2025`, which we call `paper`.
#
# (valdez2025-five-numbers)=
# ## Five numbers are enough
#
# This section and the condition that we draw from it later are ours.
#
# Multiply {eq}`valdez2025-master` by $x^\ell y^r z^i$ and sum. The binomial theorem turns each sum
# in {eq}`valdez2025-moves` into a power, of order $\ell^*$ or $r^*$. Only cliques with no
# infectious member take part, which sets the last argument to 0. The whole system becomes a
# substitution:
#
# $$
# F_0^{t+1}(x, y, z) = F_0^t\big(\Phi x + g - \Phi,\ \Psi y + \sigma z + 1 - \sigma - \Psi,\ 0\big).
# $$ (valdez2025-substitution)
#
# By {eq}`valdez2025-start` and the multinomial theorem, $F_0^0$ is $F_0$ of a linear function of
# $x$, $y$ and $z$. Substituting linear functions into a linear function leaves it linear, so at
# all times
#
# $$
# F_0^t(x, y, z) = F_0(a x + b y + c z + d).
# $$ (valdez2025-form)
#
# The four numbers are the chances that a member has not closed the clique and is tested and
# susceptible ($a$), untested and susceptible ($b$), infectious ($c$) or in quarantine ($d$). They
# start at $a_0 = f$, $b_0 = (1-\epsilon)(1-f)$, $c_0 = \epsilon(1-f)$ and $d_0 = 0$. Comparing
# coefficients in {eq}`valdez2025-substitution`, and marking the next step with a plus sign,
#
# $$
# \begin{gathered}
# a_+ = a\Phi, \qquad b_+ = b\Psi, \qquad c_+ = b\sigma, \\
# d_+ = d + a(g - \Phi) + b(1 - \sigma - \Psi).
# \end{gathered}
# $$ (valdez2025-map)
#
# Here is the check for cliques of three, with the sums of Eq. 17 written out.

# %%
a, b, c, d, g, Phi, Psi, sigma = sp.symbols("a b c d g Phi Psi sigma")
before = sp.Poly((a * x + b * y + c * z + d) ** 3, x, y, z)

after = 0
for (tested, untested, infectious), share in before.terms():
    for ell, r, i in product(range(4), repeat=3):
        if infectious == 0 and ell <= tested and r + i <= untested:
            p_tested = sp.binomial(tested, ell) * Phi**ell * (g - Phi) ** (tested - ell)
            ways = sp.binomial(untested, r) * sp.binomial(untested - r, i)
            p_untested = ways * Psi**r * sigma**i * (1 - sigma - Psi) ** (untested - r - i)
            after += share * p_tested * p_untested * x**ell * y**r * z**i

d_next = d + a * (g - Phi) + b * (1 - sigma - Psi)
assert sp.expand(after - (a * Phi * x + b * Psi * y + b * sigma * z + d_next) ** 3) == 0

# %% [markdown]
# It remains to express $g$, $\Phi$, $\Psi$ and $\sigma$ in these numbers. Let $T = a + b + c + d$.
# Differentiating {eq}`valdez2025-form` by $x$ or by $y$ gives the same normalised function,
#
# $$
# F_{1,\ell}(x,y,z) = F_{1,r}(x,y,z) = F_1(ax + by + cz + d) / F_1(T).
# $$
#
# So {eq}`valdez2025-susceptible` multiplies $S_\ell$ and $S_r$ by the $k_I$-th power of one and the
# same factor. Hence both stay proportional to $P(k_I)\,\theta^{k_I}$, where the fifth number
# $\theta$ is the product of all those factors so far: the chance that one of a susceptible person's
# cliques is still open. Then $G_{1,\ell}(x) = G_{1,r}(x) = G_1(\theta x) / G_1(\theta)$.
#
# The factor is $F_1(ag + b + d) / F_1(T)$, and $ag + b + d$ is $T_+$, the sum of the four numbers
# in {eq}`valdez2025-map`. As $T$ starts at 1, the product telescopes to $\theta = F_1(T)$. Putting
# these forms into {eq}`valdez2025-g`, {eq}`valdez2025-stay`, {eq}`valdez2025-sigma` and
# {eq}`valdez2025-new` closes the map:
#
# $$
# \begin{aligned}
# g &= G_1(F_1(T - c)) / G_1(\theta), \qquad \theta_+ = F_1(ag + b + d), \\
# \Phi = \Psi &= G_1(\theta_+) / G_1(\theta), \\
# \sigma &= G_1\big(\theta_+ + F_1(b + c + d) - F_1(b + d)\big) / G_1(\theta) - \Psi, \\
# I_\text{new}(t+1) &= (a_0 + b_0)\,[G_0(\theta) - G_0(F_1(T - c))].
# \end{aligned}
# $$ (valdez2025-closure)
#
# The whole theory now fits in a few lines, whatever the size of the cliques.


# %%
def five_numbers(population: ct.Population, f: float, epsilon: float, steps: int) -> np.ndarray:
    sizes, memberships = population.group_size, population.memberships
    G0 = memberships.pgf

    def G1(x: float) -> float:
        return memberships.pgf(x, derivative=1) / memberships.mean

    def F1(x: float) -> float:
        return sizes.pgf(x, derivative=1) / sizes.mean

    a, b, c, d, theta = f, (1 - epsilon) * (1 - f), epsilon * (1 - f), 0.0, 1.0
    healthy, new_cases = a + b, [c]
    for _ in range(steps):
        new_cases.append(healthy * (G0(theta) - G0(F1(a + b + d))))
        g = G1(F1(a + b + d)) / G1(theta)
        still_open = F1(a * g + b + d)
        Phi = G1(still_open) / G1(theta)
        sigma = G1(still_open + F1(b + c + d) - F1(b + d)) / G1(theta) - Phi
        d += a * (g - Phi) + b * (1 - sigma - Phi)
        a, b, c, theta = a * Phi, b * Phi, b * sigma, still_open
    return np.array(new_cases)


literal = paper.time_evolution(town, f=0.3, epsilon=1e-6, steps=30)
reduced = five_numbers(town, f=0.3, epsilon=1e-6, steps=30)
library = theory(town, f=0.3, epsilon=1e-6)

# %% [markdown]
# `ct.course` is this map, compiled and rearranged to avoid subtracting nearly equal numbers.
# That lets it start from $\epsilon = 10^{-12}$, which we shall need at the threshold.

# %% tags=["hide-input"]
chapter.claim(
    "Eq. 17",
    "Over 30 steps, the map above and `ct.course` both give the new cases of Eq. 17 (as ratios).",
    expected=1,
    measured=np.array([reduced, library.new_cases[:31]]) / literal.new_cases,
    tolerance=1e-7,
    source="ours",
)
chapter.claim(
    "Eq. 17",
    r"$I_\text{new}$ at $t = 1$, 10 and 17, and $S(17)$, equal the values stored in the author's "
    r"public notebook for ER7-ER3 with $f = 0.3$ and $\epsilon = 10^{-6}$ (as ratios).",
    expected=1,
    measured=np.append(library.new_cases[[1, 10, 17]], library.susceptible[17])
    / [1.54828514e-5, 2.97941348e-3, 4.32254774e-2, 0.292489901],
    tolerance=1e-7,
    source="ours",
)

# %% [markdown]
# ## The final size
#
# The paper simulates ten million people with $\epsilon = 10^{-6}$, which makes $10(1-f)$ first
# cases. In a smaller network we keep that number and so raise $\epsilon$. Unless a caption says
# otherwise, the theory beside a simulation has the same $\epsilon$.


# %% tags=["plan"]
def final_size_experiments(
    name: str, size: Any, f_values: Iterable[float], beta: float = 1.0
) -> dict:
    sizes = {"people": size.people, "runs": size.runs, "networks": size.runs}
    return {
        (name, beta, f): experiment(NETWORKS[name], f, 10 / size.people, beta, **sizes)
        for f in f_values
    }


f_values = [*np.linspace(0.025, 0.35, 14), 0.365, 0.38, 0.4, 0.425]
fig6 = chapter.sweep("Fig. 6", final_size_experiments("ER7-ER3", chapter.size("Fig. 6"), f_values))

# %% tags=["hide-input"]
I_TOT, I_NEW = r"final size $I_\mathrm{tot}$", r"new cases $I_\mathrm{new}$"
F_LABEL = "share with tests $f$"


def shifted_courses(
    population: ct.Population, f: float, epsilon: float, beta: float = 1.0, count: int = 12
) -> list[ct.Course]:
    """Courses whose seeds span one step of early growth, as chance would shift them."""
    growth = max(ct.reproduction_number(ct.RegularTesting(beta, f), population), 1)
    return [theory(population, f, epsilon * growth ** (-k / count), beta) for k in range(count)]


def final_size_range(population: ct.Population, f: float, epsilon: float) -> tuple[float, float]:
    sizes = [course.final_size for course in shifted_courses(population, f, epsilon)]
    return min(sizes), max(sizes)


def scatter_runs(
    ax: Axes,
    f: float,
    runs: ct.Outbreaks,
    colour: str,
    marker: str = "o",
    every: int = 1,
    **options: Any,
) -> None:
    look = {"ls": "", "marker": marker, "mfc": "none", "mew": 0.7, "alpha": 0.6} | options
    sizes = runs.infected[::every] / runs.n_people
    ax.plot(np.full(len(sizes), f), sizes, c=colour, **look)


def small_inset(ax: Axes, bounds: tuple) -> Axes:
    inset = ax.inset_axes(bounds)
    inset.tick_params(labelsize=7, pad=1.5)
    for axis in (inset.xaxis, inset.yaxis):
        axis.label.set_size(8)
        axis.labelpad = 1
    return inset


def draw_final_sizes(ax: Axes, name: str, results: dict) -> None:
    population, f_c = NETWORKS[name], F_C[name]
    drawn = {f: runs for (network, _, f), runs in results.items() if network == name}
    for f, runs in drawn.items():
        scatter_runs(ax, f, runs, style.COLOURS[0])
    epsilon = 10 / runs.n_people
    sizes = [theory(population, f, epsilon).final_size for f in drawn]
    ax.plot(list(drawn), sizes, "+", c=style.INK, ms=7)
    grid = np.linspace(0, f_c - 1e-3, 50)
    ranges = np.transpose([final_size_range(population, f, epsilon) for f in grid])
    ax.fill_between(grid, *ranges, color="#BBBBBB", lw=0.8)
    ax.plot([f_c, f_c], [0, ranges[0, -1]], ":", c=style.GREY)
    ax.set(xlabel=F_LABEL, ylabel=I_TOT, ylim=(-0.03, 1.03), xlim=(0, None))

    inset = small_inset(ax, (0.62, 0.62, 0.35, 0.36))
    gaps = np.linspace(2e-4, 2e-3, 10)
    sizes = [theory(population, f_c - gap, 1e-12).final_size for gap in gaps]
    inset.plot(gaps, sizes, "+", c=style.INK)
    inset.plot([0, 2e-3], np.polyval(np.polyfit(gaps, sizes, 1), [0, 2e-3]), "--", lw=1, c="C1")
    inset.set(
        xlabel="$f_c - f$", ylabel=r"$I_\mathrm{tot}$", xlim=(0, None), xticks=(0, 0.001, 0.002)
    )
    inset.locator_params(axis="y", nbins=3)


fig, ax = style.panels()
draw_final_sizes(ax, "ER7-ER3", fig6)
chapter.figure(
    fig,
    "Fig. 6",
    caption="Final size in ER7-ER3. Circles are single runs and crosses the theory. The grey band "
    "holds the theory for every timing of the outbreak (see below), and the dotted line is the "
    "jump at $f_c$. "
    r"Inset: the theory just below $f_c$ with $\epsilon = 10^{-12}$, and a straight line. "
    f"Each $f$ has {chapter.size('Fig. 6')}.",
    alt="The final size falls steadily from 1 to 0.22 as f rises to 0.369, then drops to zero.",
)

# %% [markdown]
# More tests mean fewer cases, but the epidemic does not fade away. It still reaches a fifth of the
# population at $f_c$, and then disappears. Close to $f_c$ many runs die out by chance, but none
# of ours ends at a middling size. We call a run *large* if it reaches half the theory's
# final size.
#
# Some abrupt transitions are *hybrid*: they approach their jump like $\sqrt{f_c - f}$, with an
# infinite slope. The paper finds a straight line instead, the "Type II" transition of
# {cite:t}`dsouza2019`. To measure the exponent without knowing the height of the jump, we double
# $f_c - f$ four times from $10^{-4}$, and fit the growth of $I_\text{tot}$ at each doubling to a
# power law by least squares.
#
# At small $f$ the runs scatter by about a percentage point, however large the network. The cases
# there multiply tenfold in a step, so it matters just how far the epidemic has come when its last
# big step begins. Multiplying $\epsilon$ by $R_0$ only shifts the course by a step, so we vary
# $\epsilon$ over that range to get the grey band.


# %% tags=["hide-input"]
def claim_final_sizes(item: str, names: list[str], results: dict, source: str) -> None:
    measured, ranges = [], []
    for (name, _, f), runs in results.items():
        population, sizes = NETWORKS[name], runs.infected / runs.n_people
        escapes = ct.outbreak_probability(ct.RegularTesting(1, f), population)
        if (1 - escapes) ** (10 * (1 - f)) < 0.2:
            ranges.append(final_size_range(population, f, 10 / runs.n_people))
            measured.append(stats.mean(sizes[sizes > ranges[-1][0] / 2]))
    (mean, error), (low, high) = np.transpose(measured), np.transpose(ranges)
    chapter.claim(
        item,
        "Wherever four runs in five should be large, their mean size lies in the theory's band. "
        r"We allow $1/\sqrt{N}$ more for $N$ people, the order of one run's fluctuations.",
        expected=(low + high) / 2,
        measured=mean,
        standard_error=error,
        allowance=(high - low) / 2 + runs.n_people**-0.5,
        source=source,
    )

    def size_at(name: str, gap: float) -> float:
        return theory(NETWORKS[name], F_C[name] - gap, 1e-12).final_size

    gaps = 1e-4 * 2.0 ** np.arange(5)
    sizes = np.array([[size_at(name, gap) for gap in gaps] for name in names])
    chapter.claim(
        item,
        r"The transition is abrupt. Our test is that a seed of $\epsilon = 10^{-12}$ infects over "
        "3% of people at $f_c - 0.0001$, and under one in a million at $f_c + 0.0001$.",
        measured=np.column_stack([sizes[:, 0], [size_at(name, -1e-4) for name in names]]),
        above=[0.03, 0],
        below=[1, 1e-6],
        source=source,
    )
    fits = [stats.slope(gaps[:-1], np.diff(row), log=True) for row in sizes]
    chapter.claim(
        item,
        "The approach to the jump has exponent 1 and not 1/2, to within 0.1 for the curvature "
        f"over this range. The error of the fit is at most {max(fit.error for fit in fits):.1g}.",
        expected=1,
        measured=[fit.value for fit in fits],
        tolerance=0.1,
        source=source,
    )


claim_final_sizes("Fig. 6", ["ER7-ER3"], fig6, "Sec. IV.1")
falling = [theory(town, f, 1e-12).final_size for f in np.linspace(0, F_C["ER7-ER3"] - 1e-4, 50)]
chapter.claim(
    "Fig. 6",
    "More tests mean fewer cases: over 50 values of $f$, every change in the final size is a fall.",
    measured=np.diff(falling).max(),
    below=0,
    source="Sec. IV.1",
)
chapter.claim(
    "Fig. 6",
    "In the theory, the epidemic infects over 21% of people at every $f$ up to $f_c - 0.0001$.",
    measured=falling,
    above=0.21,
    source="ours",
)
all_sizes = np.concatenate([runs.infected / runs.n_people for runs in fig6.values()])
chapter.claim(
    "Fig. 6",
    "No run ends with between 5% and 18% of people infected.",
    expected=0,
    measured=np.sum((all_sizes > 0.05) & (all_sizes < 0.18)),
    source="ours",
)

# %% [markdown]
# ## The course in time
#
# The equations give more than the end of the epidemic. [Fig. 7](#valdez2025-fig-7) follows it step
# by step, for two values of $f$ well below the threshold.


# %% tags=["plan", "hide-input"]
def course_experiments(
    size: Any, cases: list[tuple[str, float]], beta: float = 1.0, largest: Sequence = ()
) -> dict:
    """Recorded runs from as many first cases as the paper has; `largest` get more people."""
    experiments = {}
    for name, f in cases:
        is_large = (name, f) in largest
        people = size.people_in_the_largest_networks if is_large else size.people
        many_die_out = name == "RR7-RR3" and f > 0.3
        runs = size.runs_where_many_die_out if many_die_out else size.runs
        sizes = {"people": people, "runs": runs, "networks": size.runs // 4}
        epsilon = (40 if is_large else 10) / people
        experiments[name, beta, f, epsilon] = experiment(
            NETWORKS[name], f, epsilon, beta, record=True, **sizes
        )
    return experiments


def step_checks(cases: list[tuple[str, float]], beta: float = 1.0) -> dict:
    """Runs from so many first cases that their timing is not left to chance."""
    size = chapter.size("Step checks")
    sizes = {"people": size.people, "runs": size.runs, "networks": size.runs, "record": True}
    experiments = {
        (name, beta, f, 0.005): experiment(NETWORKS[name], f, 0.005, beta, **sizes)
        for name, f in cases
    }
    return chapter.sweep("Step checks", experiments)


cases = [("ER7-ER3", 0.1), ("ER7-ER3", 0.3)]
fig7 = chapter.sweep("Fig. 7", course_experiments(chapter.size("Fig. 7"), cases))
checks7 = step_checks([*cases, ("ER7-ER3", 0.365)])


# %% tags=["hide-input"]
def draw_courses(
    ax: Axes, name: str, results: dict, field: str = "new_cases", *, log: bool = False
) -> list[Line2D]:
    """Each run as a thin coloured line, and the theory in black."""
    drawn = {key: runs for key, runs in results.items() if key[0] == name}
    handles = []
    for colour, ((_, beta, f, epsilon), runs) in zip(style.COLOURS, drawn.items(), strict=False):
        shares = getattr(runs.courses, field).T / runs.n_people
        ax.plot(
            np.where(shares > 0, shares, np.nan) if log else shares, c=colour, lw=0.6, alpha=0.5
        )
        course = theory(NETWORKS[name], f, epsilon, beta)
        ax.plot(np.pad(getattr(course, field), (0, 30), "edge"), c=style.INK, lw=1.2, zorder=3)
        handles.append(Line2D([], [], c=colour, label=f"$f$ = {f}"))
    ax.set(xlabel="step $t$", ylabel=I_NEW)
    if log:
        floor = 1 / max(runs.n_people for runs in drawn.values())
        last = np.flatnonzero(course.new_cases > floor)[-1]
        ax.set(yscale="log", ylim=(floor, 30), xlim=(0, 1.2 * last))
        ax.set_yticks([10.0**k for k in range(0, int(np.log10(floor)) - 1, -2)])
        ax.legend(handles=handles, loc="upper center", ncols=3, handlelength=1, borderaxespad=0)
    return handles


fig, (left, right) = style.panels(1, 2, sharex=True)
left.legend(handles=draw_courses(left, "ER7-ER3", fig7))
draw_courses(right, "ER7-ER3", fig7, "susceptible")
right.set(ylabel="susceptible $S$", xlim=(0, 32), ylim=(0, 1.02))
chapter.figure(
    fig,
    "Fig. 7",
    caption="(a) New cases and (b) susceptible people in ER7-ER3: single runs in colour, the "
    "theory in black. A line that stays at $S = 1$ is a run that died out. "
    f"Each $f$ has {chapter.size('Fig. 7')}.",
    alt="Simulated epidemic curves have the shape of the theory's, shifted a little in time.",
)

# %% [markdown]
# With so few first cases, luck in the first steps moves each run earlier or later as a whole. We
# therefore compare theory and simulation in two ways that do not depend on that luck. The first
# uses the number of cases so far as the clock. The second, the *step check*, starts further runs
# from $\epsilon = 0.005$ and compares their mean at every step.


# %% tags=["hide-input"]
def against_cases_so_far(key: tuple, runs: ct.Outbreaks, shifts: int) -> Iterator[float]:
    """For each large run, its new cases once a fifth of the way through, over the theory's."""
    name, beta, f, epsilon = key
    courses = shifted_courses(NETWORKS[name], f, epsilon, beta, shifts)
    so_far = np.concatenate([course.new_cases.cumsum()[:-1] for course in courses])
    upcoming = np.concatenate([course.new_cases[1:] for course in courses])
    order = np.argsort(so_far)
    large = runs.infected > runs.n_people * courses[0].final_size / 2
    for cases in runs.courses.new_cases[large] / runs.n_people:
        # The last step that starts short of the mark, so that it lies on the rising curve.
        step = np.searchsorted(cases.cumsum(), courses[0].final_size / 5)
        logs = np.log([so_far[order], np.maximum(upcoming[order], 1e-300)])
        yield cases[step] / np.exp(np.interp(np.log(cases[:step].sum()), *logs))


def claim_courses(item: str, results: dict, checks: dict, source: str, shifts: int = 24) -> None:
    ratios = {}
    for key, runs in results.items():
        ratios.setdefault(key[0], []).extend(against_cases_so_far(key, runs, shifts))
    mean, error = np.transpose([stats.mean(values) for values in ratios.values()])
    chapter.claim(
        item,
        "Given their cases so far, large runs have the theory's new cases in the step that takes "
        "them a fifth of the way (as a ratio). We allow 1%, since runs that survive had luck.",
        expected=1,
        measured=mean,
        standard_error=error,
        allowance=0.01,
        source=source,
    )

    expected, measured = [], []
    for ((name, beta, f, epsilon), runs), field in product(
        checks.items(), ("new_cases", "susceptible")
    ):
        counts = getattr(runs.courses, field)[:, 1:16]
        course = getattr(theory(NETWORKS[name], f, epsilon, beta), field)[1 : counts.shape[1] + 1]
        expected.extend(course)
        measured.extend(np.transpose(stats.mean(counts[:, : len(course)] / runs.n_people, axis=0)))
    mean, error = np.transpose(measured)
    chapter.claim(
        item,
        rf"Step check: mean $I_\text{{new}}$ and $S$ follow the theory for 15 steps, with "
        f"{chapter.size('Step checks')}. We allow 50 people for loops and small counts.",
        expected=expected,
        measured=mean,
        standard_error=error,
        allowance=50 / runs.n_people,
        source="ours",
    )


claim_courses("Fig. 7", fig7, checks7, "Sec. IV.2")

# %% [markdown]
# ## Faster than exponential
#
# While nearly everybody is susceptible, cases multiply by $R_0$ in each step, so they grow like
# $e^{\alpha t}$ with $\alpha = \ln R_0$. The *effective reproduction number*
# $R_t = I_\text{new}(t) / I_\text{new}(t-1)$ shows what happens later. It starts at $R_0$ from
# $t = 2$; the first step is special, because first cases transmit in all their cliques and none of
# them is quarantined.
#
# To map where growth accelerates, the paper follows $R_t$ from $t = 3$ to $t = 10$, or until new
# cases stop growing, and asks whether it ever rises. We apply that test across clique sizes
# $P(k_C) = \text{Pois}(\lambda, 2, 20)$, with $\lambda$ from 1 to 11.
#
# For these diagrams we take $\epsilon = 10^{-9}$. With $10^{-6}$, the seed alone holds $R_3$ under
# 1 in a sliver along the threshold, and the test gives up there before it has seen anything.

# %%
RATES, SHARES = np.linspace(1, 11, 61), np.linspace(0.0025, 0.8475, 170)
EXPONENTIAL, SUPEREXPONENTIAL, NO_EPIDEMIC = range(3)


def phase(population: ct.Population, f: float) -> int:
    if paper.reproduction_number(population, f) <= 1:
        return NO_EPIDEMIC
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the outbreak has not ended")  # ten steps are enough
        start = theory(population, f, epsilon=1e-9, max_steps=10)
    return SUPEREXPONENTIAL if paper.is_superexponential(start.new_cases) else EXPONENTIAL


def phase_diagram(memberships: ct.Distribution) -> tuple[list, np.ndarray]:
    populations = [ct.Population(ct.poisson(rate, 2, 20), memberships) for rate in RATES]
    return populations, np.array([[phase(p, f) for p in populations] for f in SHARES])


diagram8 = phase_diagram(ct.poisson(3, 1, 20))

# %% tags=["hide-input"]
PHASES = {"exponential": "#BFE0F5", "super-exponential": style.COLOURS[1], "no epidemic": "#333333"}
PHASE_KEY = [Patch(color=colour, label=label) for label, colour in PHASES.items()]


def growth_per_step(new_cases: np.ndarray) -> np.ndarray:
    """R_t, indexed by t."""
    return np.append(np.nan, new_cases[1:] / new_cases[:-1])


def eq_16_thresholds(populations: list[ct.Population]) -> np.ndarray:
    def root(population: ct.Population) -> float:
        return brentq(lambda f: paper.reproduction_number(population, f) - 1, 0, 1)

    return np.array([root(population) for population in populations])


def draw_phases(ax: Axes, diagram: tuple) -> None:
    populations, phases = diagram
    mean_sizes = [population.group_size.mean for population in populations]
    ax.pcolormesh(mean_sizes, SHARES, phases, cmap=ListedColormap(PHASES.values()), vmin=0, vmax=2)
    ax.plot(mean_sizes, eq_16_thresholds(populations), "--", c="white", lw=1.3)
    ax.set(xlabel=r"mean clique size $\langle k_C \rangle$", ylabel=F_LABEL)


fig, axes = style.panels(2, 2)
courses8 = {f: theory(town, f).new_cases for f in (0.1, 0.3, 0.365)}
for ax, (f, cases) in zip(axes.flat, courses8.items(), strict=False):
    R_0, t = paper.reproduction_number(town, f), np.arange(np.flatnonzero(cases > 1e-7)[-1] + 1)
    ax.semilogy(t, cases[t], c=style.COLOURS[0])
    ax.semilogy(t[1:], cases[1] * R_0 ** (t[1:] - 1.0), "--", c=style.INK, lw=1)
    ax.set(title=f"$f$ = {f}", xlabel="step $t$", ylabel=I_NEW, ylim=(1e-7, 1), xlim=(0, None))
    if f < 0.36:
        ax.set_xlim(0, 1.6 * t[-1])
    inset = small_inset(ax, (0.66, 0.6, 0.32, 0.38) if f < 0.36 else (0.17, 0.66, 0.32, 0.32))
    rising = t[2 : cases.argmax() + 2]
    inset.plot(rising, growth_per_step(cases)[rising], c=style.COLOURS[1], lw=1.3)
    inset.axhline(R_0, ls="--", c=style.INK, lw=0.8)
    inset.set(ylabel="$R_t$")
    inset.locator_params(nbins=3)
draw_phases(axes[1, 1], diagram8)
axes[1, 1].set_ylim(0, 0.7)
axes[1, 1].legend(handles=PHASE_KEY, loc="lower left", handlelength=1, frameon=True, framealpha=1)
chapter.figure(
    fig,
    "Fig. 8",
    caption=r"(a–c) The theory for ER7-ER3 with $\epsilon = 10^{-6}$, beside $R_0^t$ (dashed). "
    "The insets show $R_t$ up to the peak, beside $R_0$. (d) The paper's test for memberships "
    r"Pois(3, 1, 20) and $\epsilon = 10^{-9}$; the white line is $R_0 = 1$.",
    alt="At f = 0.1 and 0.3 new cases bend below the exponential; at 0.365 they bend above it. "
    "A phase diagram shows a band of super-exponential growth just below the threshold.",
)

# %% [markdown]
# At $f = 0.365$ the epidemic leaves its exponential behind. To see that this is no artefact of the
# theory, our *growth check* simulates it from $\epsilon = 10^{-4}$. We pool all steps that start
# with between 5% and 25% of the final size infected, and divide their new cases by those of the
# steps before.


# %% tags=["plan", "hide-input"]
def growth_checks(cases: list[tuple[str, float]], beta: float = 1.0) -> dict:
    size = chapter.size("Growth checks")
    sizes = {"people": size.people, "runs": size.runs, "networks": 5, "record": True}
    experiments = {
        (name, beta, f, 1e-4): experiment(NETWORKS[name], f, 1e-4, beta, **sizes)
        for name, f in cases
    }
    return chapter.sweep("Growth checks", experiments)


near8 = growth_checks([("ER7-ER3", 0.365)])

# %% tags=["hide-input"]
growth8 = {f: growth_per_step(cases)[: cases.argmax() + 1] for f, cases in courses8.items()}
R_0 = {f: paper.reproduction_number(town, f) for f in courses8}
chapter.claim(
    "Fig. 8a–c",
    "Growth starts at the rate of Eq. 16: $R_2 / R_0 = 1$, but for the finite seed.",
    expected=1,
    measured=[growth8[f][2] / R_0[f] for f in R_0],
    tolerance=1e-3,
    source="Sec. IV.2",
)
chapter.claim(
    "Fig. 8a, b",
    "At $f = 0.1$ and $0.3$, every change in $R_t$ up to the peak is a fall.",
    measured=[np.diff(growth8[f][2:]).max() for f in (0.1, 0.3)],
    below=0,
    source="Sec. IV.2",
)
chapter.claim(
    "Fig. 8c",
    "At $f = 0.365$, $R_t$ rises above $R_0$. We ask for a rise of a tenth.",
    measured=growth8[0.365][2:].max(),
    above=1.1 * R_0[0.365],
    source="Sec. IV.2",
)


def claim_acceleration(item: str, results: dict, source: str) -> None:
    growth, start = [], []
    for (name, beta, f, epsilon), runs in results.items():
        cases = runs.courses.new_cases / runs.n_people
        progress = cases.cumsum(axis=1) / theory(NETWORKS[name], f, epsilon, beta).final_size
        pooled = ((progress > 0.05) & (progress < 0.25))[:, :-1]
        growth.append(stats.ratio((cases[:, 1:] * pooled).sum(1), (cases[:, :-1] * pooled).sum(1)))
        start.append(ct.reproduction_number(ct.RegularTesting(beta, f), NETWORKS[name]))
    value, error = np.transpose(growth)
    chapter.claim(
        item,
        "Growth check: near the threshold, simulated epidemics grow faster than $R_0$, with "
        f"{chapter.size('Growth checks')}.",
        measured=value,
        above=start,
        standard_error=error,
        source=source,
    )


def claim_phases(item: str, diagram: tuple, source: str) -> None:
    populations, phases = diagram
    # From small f to large, the phases may only come in the order in which they are numbered.
    chapter.claim(
        item,
        "Super-exponential growth forms one band that borders on the threshold: no cell of the "
        "diagram is out of that order.",
        expected=0,
        measured=np.sum(np.diff(phases, axis=0) < 0),
        source=source,
    )
    width = np.sum(phases == SUPEREXPONENTIAL, axis=0) * (SHARES[1] - SHARES[0])
    chapter.claim(
        item,
        "That band is wider in $f$ for the largest cliques than for the smallest.",
        measured=width[-1],
        above=width[0],
        source=source,
    )
    chapter.claim(
        item,
        "Here larger cliques need fewer tests: every change in $f_c$ along the line is a fall.",
        measured=np.diff(eq_16_thresholds(populations)).max(),
        below=0,
        source="Sec. IV.2",
    )


claim_acceleration("Fig. 8c", near8, "ours")
claim_phases("Fig. 8d", diagram8, "Sec. IV.2")

# %% [markdown]
# ### Why quarantine can speed an epidemic up
#
# The paper suggests that the policy undermines itself by removing healthy people with tests, and
# notes that this cannot be the whole reason, since it also happens without cliques. Here is how
# the two fit together.
#
# Think of a tested person as a *guard*. One guard is enough to stop the disease in a clique, so
# near the threshold it gets through only where there is none. Among six other members that is
# rare: $(1 - 0.365)^6$ is under 7%.
#
# Now look at who is quarantined. Each order takes in everybody who shares a clique with the
# detected case, and many of them are healthy guards. A guard in quarantine cannot catch the
# disease, and so cannot raise the alarm. But the guard's *other* cliques carry on without them
# (case IV of [Fig. 4](#valdez2025-fig-4)). The policy spends its guards.
#
# Quarantine removes untested people too, and that slows the disease. But losing an untested member
# costs a clique one spreader in six, whereas losing its last guard turns it from a dead end into
# six spreaders. Where most cliques are guarded, the second effect can win. More cases then bring
# more orders, fewer guards and faster growth, until the disease runs short of people.
#
# The same feedback makes the jump. Just below $f_c$ the epidemic barely grows at first, but its own
# growth carries it well away from the threshold, and it cannot stop while it is small.
#
# ### A condition for acceleration at the onset
#
# The map makes this exact. Since $\Phi = \Psi = G_1(\theta_+)/G_1(\theta)$, the products in
# {eq}`valdez2025-map` telescope too: $a = a_0 G_1(\theta)$ and $b = b_0 G_1(\theta)$. So only two
# of the five numbers are free, $T$ and $c$.
#
# Let $\epsilon \to 0$, so that $a_0 = f$ and $b_0 = 1 - f$. With $b + c + d = T - a$ and $\sigma$
# from {eq}`valdez2025-closure`, the rule $c_+ = b\sigma$ reads
#
# $$
# c_+ = (1-f)\big[G_1\big(\theta_+ + F_1(T - a) - F_1(T - a - c)\big) - G_1(\theta_+)\big].
# $$
#
# Near the threshold the epidemic is slow, and few people are infectious at once. To first order in
# $c$, each difference is a derivative and $\theta_+$ may be replaced by $\theta$. This gives
# $c_+ = R(T)\, c$, where
#
# $$
# R(T) = (1-f)\; G_1'(\theta)\; F_1'\big(T - f G_1(\theta)\big), \qquad \theta = F_1(T).
# $$ (valdez2025-local)
#
# At $T = 1$ this is $R_0$. The argument of $F_1'$ is $T - a$, the chance that a member neither
# guards the clique nor has closed it. $T$ falls as the epidemic goes on, so growth accelerates at
# its onset if $R'(1) < 0$. At $T = 1$, $\theta$ has the slope $F_1'(1)$, and $T - a$ the slope
# $1 - f G_1'(1) F_1'(1)$. The derivative of $\ln R$ is therefore negative if
#
# $$
# \underbrace{\frac{F_1''(1-f)}{F_1'(1-f)} \big[f\, G_1'(1) F_1'(1) - 1\big]}_{\text{guards lost}}
# > \underbrace{\frac{G_1''(1)}{G_1'(1)}\, F_1'(1)}_{\text{cliques used up}} .
# $$ (valdez2025-condition)
#
# We check both steps on an example with no special structure.

# %%
T, f = sp.symbols("T f")
F1, G1 = sp.Lambda(x, (x + 2 * x**2 + x**5) / 4), sp.Lambda(x, (1 + x + x**3) / 3)


def prime(function: sp.Lambda, at: sp.Expr, order: int = 1) -> sp.Expr:
    return function(x).diff(x, order).subs(x, at)


a = f * G1(F1(T))
still_open = F1(T - c - a + f * G1(F1(T - c)))
c_next = (1 - f) * (G1(still_open + F1(T - a) - F1(T - a - c)) - G1(still_open))
R = (1 - f) * prime(G1, F1(T)) * prime(F1, T - a)
point = {T: sp.Rational(9, 10), f: sp.Rational(1, 3)}
assert c_next.subs(point).diff(c).subs(c, 0) == R.subs(point)

guards_lost = prime(F1, 1 - f, 2) / prime(F1, 1 - f) * (f * prime(G1, 1) * prime(F1, 1) - 1)
used_up = prime(G1, 1, 2) / prime(G1, 1) * prime(F1, 1)
assert sp.cancel((R.diff(T) / R).subs(T, 1) - (used_up - guards_lost)) == 0

# %% [markdown]
# In the square bracket, $f G_1'(1) F_1'(1)$ is the mean number of guards among a person's onward
# contacts. The factor before it measures how steeply a clique's yield depends on being unguarded.
# Without cliques, $F_1(x) = x$ and that factor is zero. Then $R(T) = (1-f)\, G_1'(T)$, which can
# only fall as the epidemic goes on. The right side is large when a few people hold many of the
# memberships, because the epidemic uses those people up first.
#
# The condition describes only the onset, and only near the threshold. Where it fails, $R(T)$ may
# still recover once those few people are gone. The final size can then jump after a continuous
# transition, as [a later chapter](#exact-third-case) shows.


# %%
def both_sides(population: ct.Population, f: float) -> tuple[float, float]:
    """The two sides of the condition: guards lost, and cliques used up."""
    F, G = population.group_size.pgf, population.memberships.pgf
    others = F(1, 2) / F(1, 1)  # F_1'(1)
    guards = f * others * G(1, 2) / G(1, 1)
    return F(1 - f, 3) / F(1 - f, 2) * (guards - 1), G(1, 3) / G(1, 2) * others


# %% [markdown]
# [Table 2](#valdez2025-table-2) evaluates both sides at the threshold. Its last two rows are
# networks of the two kinds in which the paper reports no acceleration. We chose their other
# parameters.

# %% tags=["hide-input"]
others = {
    "ER7-PL2.5 from $k_I = 1$": ct.Population(ct.poisson(7, 2, 20), ct.power_law(2.5, 1, 50)),
    "No cliques: RR2-ER3": ct.Population(2, ct.poisson(3, 1, 20)),
}
rows, verdicts = [], []
for name, population in (NETWORKS | others).items():
    f_c = threshold(population)
    lost, used = both_sides(population, f_c)
    accelerates = phase(population, f_c - 1e-3) == SUPEREXPONENTIAL
    size = theory(population, f_c - 1e-3, 1e-12).final_size
    rows.append([name, f"{lost:.1f}", f"{used:.1f}", "yes" if accelerates else "no", f"{size:.4f}"])
    verdicts.append((lost > used, accelerates, size > 0.01))
chapter.table(
    "Table 2",
    ["Network", "Guards lost", "Cliques used up", "Accelerates", "Final size"],
    rows,
    caption="The two sides of our condition at $f_c$, beside the paper's test and the final size "
    "at $f_c - 0.001$.",
    ours=True,
)
chapter.claim(
    "Table 2",
    "At $f_c - 0.001$, growth accelerates and the final size exceeds 1% in the paper's five "
    "networks, and in neither of the last two. Our condition gives the same seven verdicts.",
    expected=[[name in NETWORKS] * 3 for name in NETWORKS | others],
    measured=verdicts,
    source="ours",
)
for population, source, where in zip(
    others.values(),
    ("Appendix B", "Sec. IV.2"),
    ("With power-law memberships from $k_I = 1$", "Without cliques"),
    strict=True,
):
    grid = np.linspace(0, threshold(population) - 1e-3, 100)
    chapter.claim(
        source,
        f"{where}, the paper's test finds acceleration at none of 100 values of $f$ below $f_c$.",
        expected=0,
        measured=sum(phase(population, f) == SUPEREXPONENTIAL for f in grid),
        source=source,
    )

# %% [markdown]
# ## Larger networks come closer to the theory
#
# The paper's Appendix B first shows that the agreement improves with the number of people. Each
# run now starts from a single case. Near the threshold, more of our runs take off in a small
# network, where a modest outbreak already removes a noticeable share of the guards. So the share
# that the paper quotes depends on its network sizes, which its text does not give.

# %% tags=["plan"]
size9 = chapter.size("Fig. 9")
experiments = {}
for people, f in product(size9.people, [*np.linspace(0.04, 0.32, 8), 0.365, 0.42]):
    runs = size9.runs_in_the_inset if f == 0.365 else size9.runs
    experiments[people, f] = ct.Experiment(
        ct.RegularTesting(1, f), town, people, runs, networks=min(runs, 30), first_cases=1
    )
fig9 = chapter.sweep("Fig. 9", experiments)

# %% tags=["hide-input"]
fig, ax = style.panels()
colours = dict(zip(size9.people, style.COLOURS, strict=False))
for (people, f), runs in fig9.items():
    rank = size9.people.index(people)
    label = f"{people:,} people" if f == 0.365 else None
    every = len(runs.infected) // size9.runs
    place = f + 0.006 * (rank - 1)
    scatter_runs(ax, place, runs, colours[people], style.MARKERS[rank], every, label=label)
grid = sorted({f for _, f in fig9})
ax.plot(grid, [theory(town, f).final_size for f in grid], "+", c=style.INK, ms=8, label="theory")
ax.set(xlabel=F_LABEL, ylabel=I_TOT, ylim=(-0.03, 1.03), xlim=(0, None))
ax.legend(loc=(0.03, 0.13))

near = [fig9[people, 0.365].infected / people for people in size9.people]
taken_off = [sizes[sizes > 0.1] for sizes in near]
limit = theory(town, 0.365).final_size
inset = small_inset(ax, (0.64, 0.58, 0.34, 0.4))
inset.boxplot(taken_off, medianprops={"color": "C1"}, flierprops={"markersize": 2})
inset.axhline(limit, ls="--", c=style.INK, lw=0.8)
inset.set_xticklabels([f"$10^{round(np.log10(people))}$" for people in size9.people])
inset.set(xlabel="people", ylabel=r"$I_\mathrm{tot}$")
shares = ", ".join(f"{np.mean(sizes > 0.1):.1%}" for sizes in near)
chance = ct.outbreak_probability(ct.RegularTesting(1, 0.365), town)
chapter.figure(
    fig,
    "Fig. 9",
    caption="Final size in ER7-ER3 from one first case, with the three sizes set side by side at "
    r"each $f$. The theory has $\epsilon = 10^{-6}$. Inset: the runs at $f = 0.365$ that infect "
    "over 10% of people, and the theory (dashed). From the smallest network to the largest, they "
    f"are {shares} of all runs; the paper quotes roughly 5%, and an infinite network has "
    f"{chance:.1%}. We use {size9}.",
    alt="The scatter of simulated final sizes narrows around the theory as the network grows.",
)

mean, error = stats.mean(taken_off[-1])
chapter.claim(
    "Fig. 9",
    "In the largest network, the outbreaks that take off at $f = 0.365$ have the theory's size. "
    r"We allow $1/\sqrt{N}$ for $N$ people, the order of one run's fluctuations.",
    expected=limit,
    measured=mean,
    standard_error=error,
    allowance=size9.people[-1] ** -0.5,
    source="Appendix B",
)
narrowing = stats.bootstrap(
    lambda small, large: np.log10(iqr(small) / iqr(large)),
    taken_off[0],
    taken_off[-1],
    rng=chapter.rng("Fig. 9"),
)
chapter.claim(
    "Fig. 9",
    r"The interquartile range of their sizes shrinks like $1/\sqrt{N}$: here by one power of ten.",
    expected=1,
    measured=narrowing.value,
    standard_error=narrowing.error,
    source="ours",
)

# %% [markdown]
# ## Other networks
#
# The rest of Appendix B repeats Figs. 6–8 for the other four networks. The caption of its Fig. 11
# names two values of $f$, 0.46 for (b) and 0.33 for (d); the others are ours.

# %% tags=["plan"]
OTHER_NETWORKS = list(NETWORKS)[1:]
experiments = {}
for name in OTHER_NETWORKS:
    f_values = F_C[name] * np.array([*np.linspace(0.08, 0.98, 10), 1.06, 1.15])
    experiments |= final_size_experiments(name, chapter.size("Fig. 10"), f_values)
fig10 = chapter.sweep("Fig. 10", experiments)

F_DRAWN = {
    "ER3-ER3": (0.1, 0.3, 0.45),
    "ER7-ER7": (0.2, 0.35, 0.46),
    "RR7-RR3": (0.1, 0.25, 0.33),
    "ER7-PL2.5": (0.1, 0.2, 0.33),
}
cases = [(name, f) for name, values in F_DRAWN.items() for f in values]
largest = [("ER7-ER7", 0.46), ("ER7-PL2.5", 0.33)]
fig11 = chapter.sweep("Fig. 11", course_experiments(chapter.size("Fig. 11"), cases, 1.0, largest))
checks11 = step_checks(cases)
near11 = growth_checks([("ER7-ER7", 0.46), ("RR7-RR3", 0.33)])

# %% tags=["hide-input"]
fig, axes = style.panels(2, 2)
for ax, name in zip(axes.flat, OTHER_NETWORKS, strict=True):
    draw_final_sizes(ax, name, fig10)
    ax.set_title(name)
chapter.figure(
    fig,
    "Fig. 10",
    caption="Final sizes in four more networks, drawn as in Fig. 6. The jumps in (a) and (d) are "
    "small and may be lost in the scatter of a finite network; the insets show them. In a "
    "small network the first cases can be enough to start an epidemic just beyond $f_c$, most "
    "easily in (b); we explain this [at the end](#valdez2025-differences). "
    f"Each $f$ has {chapter.size('Fig. 10')}.",
    alt="In each of four networks the final size falls with f and ends in a jump to zero.",
)
claim_final_sizes("Fig. 10", OTHER_NETWORKS, fig10, "Appendix B")

# %% tags=["hide-input"]
fig, axes = style.panels(2, 2)
for ax, name in zip(axes.flat, OTHER_NETWORKS, strict=True):
    draw_courses(ax, name, fig11, log=True)
    ax.set_title(name)
close = {"ER3-ER3": 0.51, "ER7-PL2.5": 0.478}
for ax, (name, f) in zip(axes.flat[::3], close.items(), strict=True):
    cases = theory(NETWORKS[name], f, 1e-9).new_cases
    t = np.arange(1, np.flatnonzero(cases > cases[1])[-1])
    ax.set_xlim(0, 1.25 * ax.get_xlim()[1])
    inset = small_inset(ax, (0.69, 0.55, 0.29, 0.28))
    inset.semilogy(t, cases[t], c=style.INK, lw=1.2)
    R_0 = paper.reproduction_number(NETWORKS[name], f)
    inset.semilogy(t, cases[1] * R_0 ** (t - 1.0), "--", c=style.GREY, lw=1)
    inset.text(0.05, 0.82, f"$f$ = {f}", transform=inset.transAxes, fontsize=7.5)
    inset.minorticks_off()
chapter.figure(
    fig,
    "Fig. 11",
    caption="New cases in the same four networks: single runs in colour, the theory in black. The "
    "last $f$ of (b) and (d) has the largest networks, and at the last $f$ of (c) most runs die "
    "out, so the survivors had a lucky start and tend to peak early. In (a) and (d) growth "
    "accelerates only very near $f_c$, where chance swamps it in a simulation; "
    "the insets show the theory there, with "
    rf"$\epsilon = 10^{{-9}}$, beside $R_0^t$. "
    f"We use {chapter.size('Fig. 11')}.",
    alt="Epidemic curves on a logarithmic axis. Those nearest the threshold bend upwards.",
)
claim_courses("Fig. 11", fig11, checks11, "Sec. IV.2")
claim_acceleration("Fig. 11b, c", near11, "Appendix B")
chapter.claim(
    "Fig. 11a, d",
    "In both insets, $R_t$ rises above $R_0$.",
    measured=[
        growth_per_step(theory(NETWORKS[n], f, 1e-9).new_cases)[2:].max() for n, f in close.items()
    ],
    above=[paper.reproduction_number(NETWORKS[name], f) for name, f in close.items()],
    source="Appendix B",
)

# %% tags=["hide-input"]
diagrams12 = [phase_diagram(ct.poisson(7, 1, 20)), phase_diagram(ct.power_law(2.5, 2, 50))]
fig, axes = style.panels(1, 2, height=3.2, sharey=True)
for ax, diagram, title in zip(axes, diagrams12, ["Pois(7, 1, 20)", "PL(2.5, 2, 50)"], strict=True):
    draw_phases(ax, diagram)
    ax.set_title(f"memberships {title}")
axes[1].set_ylabel("")
fig.legend(handles=PHASE_KEY, loc="outside upper center", ncols=3)
chapter.figure(
    fig,
    "Fig. 12",
    caption="The phase diagram of Fig. 8d for two other distributions of memberships.",
    alt="Two phase diagrams, each with a band of super-exponential growth below the threshold. "
    "The band is wide for Poisson memberships and narrow for the power law.",
)
claim_phases("Fig. 12a", diagrams12[0], "Appendix B")
claim_phases("Fig. 12b", diagrams12[1], "Appendix B")

populations = [p for diagram in (diagram8, *diagrams12) for p in diagram[0]]
on_the_line = list(zip(populations, eq_16_thresholds(populations) - 1e-5, strict=True))
chapter.claim(
    "Figs. 8d and 12",
    "Just below the threshold, our condition and the paper's test agree for every clique size.",
    expected=[np.greater(*both_sides(p, f)) for p, f in on_the_line],
    measured=[phase(p, f) == SUPEREXPONENTIAL for p, f in on_the_line],
    source="ours",
)

# %% [markdown]
# ## Weaker transmission
#
# With $\beta < 1$ a clique can pass the disease round for several steps, and the equations above
# no longer hold. The paper's Appendix C turns to simulation. It does not say for how long a case
# then transmits; we follow the author's program, in which it is one step.
#
# The thresholds and the curves in [Fig. 13](#valdez2025-fig-13) come from the theory for any
# $\beta$ that we derive in the chapter on [exact results](#exact-cavity).

# %% tags=["plan"]
BETAS = (0.7, 0.5, 0.1)
F_WEAK = {"ER7-ER3": (0.2, 0.3, 0.45), "ER7-ER7": (0.4, 0.5, 0.56), "RR7-RR3": (0.2, 0.3, 0.42)}
F_C_WEAK = {(name, beta): threshold(NETWORKS[name], beta) for name in F_WEAK for beta in BETAS}

experiments = {}
for (name, beta), f_c in F_C_WEAK.items():
    f_values = f_c * np.array([*np.linspace(0.06, 0.96, 11), 1.08])
    experiments |= final_size_experiments(name, chapter.size("Fig. 13a, c, e"), f_values, beta)
sizes13 = chapter.sweep("Fig. 13a, c, e", experiments)

cases = [(name, f) for name, values in F_WEAK.items() for f in values]
nearest = [(name, values[-1]) for name, values in F_WEAK.items()]
experiments = course_experiments(chapter.size("Fig. 13b, d, f"), cases, 0.7, nearest)
courses13 = chapter.sweep("Fig. 13b, d, f", experiments)
checks13 = step_checks(cases, beta=0.7)
near13 = growth_checks(nearest, beta=0.7)

# %% tags=["hide-input"]
fig, axes = style.panels(3, 2, height=7.8)
looks = dict(zip(BETAS, zip(style.COLOURS, style.MARKERS, strict=True), strict=False))
for (left, right), name in zip(axes, F_WEAK, strict=True):
    for (network, beta, f), runs in sizes13.items():
        if network == name:
            scatter_runs(left, f, runs, *looks[beta])
    for beta, (colour, _) in looks.items():
        f_c = F_C_WEAK[name, beta]
        grid = (f_c - 0.002) * np.linspace(0, 1, 25)[1:]
        curve = [theory(NETWORKS[name], f, 1e-9, beta).final_size for f in grid]
        left.plot(grid, curve, c=colour, lw=0.9)
        left.plot([f_c, f_c], [curve[-1], 0], ":", c=colour, lw=1.4)
        left.plot(f_c, curve[-1], "o", c=colour, ms=4, mec=style.INK, mew=0.6, zorder=4)
    left.set_yscale("asinh", linear_width=0.1)
    left.set_yticks(ticks := (0, 0.05, 0.1, 0.2, 0.5, 1), map(str, ticks))
    left.minorticks_off()
    left.set(title=name, xlabel=F_LABEL, ylabel=I_TOT, ylim=(-0.01, 1.03), xlim=(0, None))
    left.legend(
        handles=[
            Line2D([], [], ls="", marker=marker, mfc="none", c=colour, label=rf"$\beta$ = {beta}")
            for beta, (colour, marker) in looks.items()
        ]
    )
    draw_courses(right, name, courses13, log=True)
    right.set_title(rf"{name}, $\beta$ = 0.7")
chapter.figure(
    fig,
    "Fig. 13",
    caption="Weaker transmission. Left: final sizes of single runs (marks), our theory for "
    r"$\epsilon = 10^{-9}$ (lines), which ends in a dot at $f_c$, and its jumps (dotted). "
    "The axis is linear near zero and compressed above. We use "
    f"{chapter.size('Fig. 13a, c, e')}. Right: new cases in single runs, with our theory "
    f"in black. The last $f$ has the largest networks; {chapter.size('Fig. 13b, d, f')}. In (f) it "
    f"lies just beyond $f_c$ = {F_C_WEAK['RR7-RR3', 0.7]:.5f}, and the epidemic takes off only "
    "because its seed is finite; many runs die out.",
    alt="For beta 0.7 and 0.5 the final size ends in a jump, and for 0.1 it falls smoothly to "
    "zero. The epidemic curves nearest the threshold bend upwards.",
)

# %% [markdown]
# The jump survives at $\beta = 0.7$ and 0.5, and the right-hand panels still accelerate. At
# $\beta = 0.1$ the final size falls smoothly to zero. A guard is then seldom infected in time to
# protect a clique, so losing one matters little.
#
# Notice that the thresholds move to the *right* from $\beta = 1$ to 0.7 and 0.5. In that range a
# weaker disease needs more tests, because it can slip past a guard without infecting them.
#
# To tell a jump from a steep slope, we halve the distance to the threshold from 0.002 to 0.001.
# That halves the final size at a continuous transition, and hardly changes it before a jump.


# %% tags=["hide-input"]
def size_kept(name: str, beta: float) -> float:
    population, f_c = NETWORKS[name], F_C_WEAK[name, beta]
    near, far = (theory(population, f_c - gap, 1e-12, beta).final_size for gap in (1e-3, 2e-3))
    return near / far


chapter.claim(
    "Fig. 13a, c, e",
    r"At $\beta = 0.7$ and $0.5$ the transition is abrupt: the final size at $f_c - 0.001$ is "
    "over 95% of that at $f_c - 0.002$.",
    measured=[size_kept(name, beta) for name in F_WEAK for beta in (0.7, 0.5)],
    above=0.95,
    source="Appendix C",
)
chapter.claim(
    "Fig. 13a, c, e",
    r"At $\beta = 0.1$ the transition is continuous: the final size at $f_c - 0.001$ is half that "
    "at $f_c - 0.002$, to within 0.01 for the curvature.",
    expected=0.5,
    measured=[size_kept(name, 0.1) for name in F_WEAK],
    tolerance=0.01,
    source="Sec. II.2.1",
)
chapter.claim(
    "Fig. 13a, c, e",
    r"In all three networks, $f_c$ rises as $\beta$ falls from 1 to 0.7, and again to 0.5.",
    measured=[np.diff([F_C[name], F_C_WEAK[name, 0.7], F_C_WEAK[name, 0.5]]) for name in F_WEAK],
    above=0,
    source="ours",
)
gaps = []
for (name, beta), f_c in F_C_WEAK.items():
    f = min((key[2] for key in sizes13 if key[:2] == (name, beta)), key=lambda f: abs(f - f_c / 2))
    sizes = sizes13[name, beta, f].infected / sizes13[name, beta, f].n_people
    epsilon = 10 / chapter.size("Fig. 13a, c, e").people
    exact = theory(NETWORKS[name], f, epsilon, beta).final_size
    gaps.extend(sizes[sizes > exact / 2] - exact)
mean, error = stats.mean(gaps)
chapter.claim(
    "Fig. 13a, c, e",
    "Halfway to each threshold, large runs differ from our theory's final size by zero on average. "
    "We allow 0.001 for their timing.",
    expected=0,
    measured=mean,
    standard_error=error,
    allowance=0.001,
    source="ours",
)
chapter.claim(
    "Fig. 13b, d, f",
    "The paper's largest $f$ for each network lies within 0.02 of our threshold.",
    expected=[f for _, f in nearest],
    measured=[F_C_WEAK[name, 0.7] for name, _ in nearest],
    tolerance=0.02,
    source="ours",
)
claim_courses("Fig. 13b, d, f", courses13, checks13, "ours", shifts=6)
claim_acceleration("Fig. 13b, d, f", near13, "Appendix C")
slowing = []
for name, (f, *_) in F_WEAK.items():
    cases = theory(NETWORKS[name], f, 1e-30, 0.7).new_cases
    R_0 = ct.reproduction_number(ct.RegularTesting(0.7, f), NETWORKS[name])
    slowing.append(growth_per_step(cases[: cases.argmax()])[25:].max() / R_0)
chapter.claim(
    "Fig. 13b, d, f",
    r"At each network's smallest $f$, growth is no faster than exponential. We start from "
    r"$\epsilon = 10^{-30}$, let $R_t$ settle for 25 steps, and divide its largest value by $R_0$.",
    expected=1,
    measured=slowing,
    tolerance=1e-6,
    source="Appendix C",
)

# %% [markdown]
# (valdez2025-differences)=
# ## Where we differ
#
# None of these points changes a conclusion: the mended equations give the course stored in the
# author's notebook. They refer to the preprint dated 15 April 2025, and some may since have been
# mended.
#
# | Place | The paper has | We find |
# |---|---|---|
# | Eq. 27, Sec. A.1 | first cases $\epsilon f$ | $\epsilon(1-f)$, as in the author's notebook |
# | Eq. 18 | the argument $(1,0,1)$ | $(1,1,0)$, as in its own Eq. 30 |
# | Caption of Fig. 2 | $G_0(F_0(G_1(F_1(x))))$ | $G_0(F_1(G_1(F_1(x))))$, as in Eq. 5 |
# | Caption of Fig. 12a | memberships Pois(7, 2, 20) | Pois(7, 1, 20) in the text, which we follow |
#
# With $\epsilon f$ the probabilities do not add up to 1, and $(1,0,1)$ would forbid untested
# neighbours instead of infectious ones. We cannot tell which memberships Fig. 12a uses, so we count
# no misprint there. The choice hardly moves its threshold.


# %% tags=["hide-input"]
def open_share(f: float, epsilon: float, steps: int, **options: Any) -> float:
    return paper.time_evolution(town, f, epsilon, steps, **options).open_cliques.sum()


chapter.claim(
    "Eq. 27",
    r"At $t = 0$ all cliques are open (here with $f = 0.3$ and $\epsilon = 0.01$).",
    expected=1,
    measured=open_share(0.3, 0.01, 0),
    tolerance=1e-12,
    by_formula=open_share(0.3, 0.01, 0, as_printed=[27]),
    source="Eq. 27",
)
chapter.claim(
    "Eq. 18",
    r"One step from a seed of $10^{-12}$ leaves all cliques open (here with $f = 0.3$).",
    expected=1,
    measured=open_share(0.3, 1e-12, 1),
    tolerance=1e-9,
    by_formula=open_share(0.3, 1e-12, 1, as_printed=[18]),
    source="Eq. 18",
)
generations = ct.course(ct.ContactTracing(1, 0), ct.Population(3, 2), 1e-12).new_cases / 1e-12
chapter.claim(
    "Fig. 2",
    "With two cliques of three each, a person has eight second neighbours. We count them as the "
    "second generation of a disease that always transmits.",
    expected=8,
    measured=generations[2],
    tolerance=1e-6,
    by_formula=2 * 3 * 1 * 2,  # the degrees of G0, F0, G1 and F1
    source="Fig. 2, caption",
)
as_in_text = diagrams12[0][0]
as_in_caption = [ct.Population(p.group_size, ct.poisson(7, 2, 20)) for p in as_in_text]
chapter.claim(
    "Fig. 12a",
    "The memberships of the caption and of the text give the same threshold line, to 0.001.",
    expected=eq_16_thresholds(as_in_text),
    measured=eq_16_thresholds(as_in_caption),
    tolerance=1e-3,
    source="ours",
)

# %% [markdown]
# One more point is a trap for anyone who repeats the calculation. Above $f_c$ a vanishing seed dies
# out, but a finite one may use up enough guards to push $R(T)$ past 1. Even $\epsilon = 10^{-6}$
# does so at $f_c + 0.001$, which is why we study the jump with $\epsilon = 10^{-12}$. The chapter
# {doc}`valdez2023` meets the same effect as a backward bifurcation.
#
# The paper stops at simulation for $\beta < 1$. {doc}`Our own chapter <exact>` derives the course
# for every $\beta$, and maps where the jump and the acceleration occur in RR7-RR3.
#
# ## Exercises
#
# ```{admonition} Exercise 1
# :class: exercise
# In ER7-ER3, find the smallest $\epsilon$ that starts an epidemic at $f_c + \delta$, for $\delta$
# from 0.001 to 0.008. How does it depend on $\delta$? Explain this with {eq}`valdez2025-local`.
# ```


# %% tags=["solution"]
# R_0 is short of 1 by a multiple of delta, so a seed epsilon causes of the order of
# epsilon / delta cases before it fades. They raise R(T) in proportion, and must raise it by a
# multiple of delta. So epsilon grows like delta squared.
for delta in (0.001, 0.002, 0.004, 0.008):
    f = F_C["ER7-ER3"] + delta
    epsilon = ct.critical_initial_fraction(ct.RegularTesting(1, f), town) / (1 - f)
    print(f"delta = {delta}: epsilon = {epsilon:.2e} = {epsilon / delta**2:.3f} delta^2")

# %% [markdown]
# ```{admonition} Exercise 2
# :class: exercise
# Everybody belongs to three cliques of the same size. Use {eq}`valdez2025-condition` to find the
# smallest size for which growth accelerates at the threshold. Does the final size start to jump at
# the same size?
# ```

# %% tags=["solution"]
# Both begin at cliques of four. Coming four times closer to f_c then leaves the final size almost
# unchanged, whereas for pairs it leaves a quarter. Triangles are exactly on the border: the two
# sides are equal, and the final size roughly halves, vanishing like the square root of f_c - f.
for members in range(2, 7):
    population = ct.Population(members, 3)
    f_c = threshold(population)
    lost, used = both_sides(population, f_c)
    far, near = (theory(population, f_c - gap, 1e-12).final_size for gap in (4e-3, 1e-3))
    print(f"size {members}: {lost:5.2f} against {used:.2f}; final size {far:.3f}, then {near:.3f}")

# %% [markdown]
# ```{admonition} Exercise 3
# :class: exercise
# The paper proposes acceleration as a sign that a system is near its threshold. For ER7-ER3 at
# $f = 0.365$, how short does the doubling time $\ln 2 / \ln R_t$ become, and what share of people
# has been infected by the time it has halved?
# ```

# %% tags=["solution"]
cases = theory(town, 0.365).new_cases
rising = cases[1 : cases.argmax() + 1]
doubling = np.log(2) / np.log(rising[1:] / rising[:-1])  # from t = 2
halved = 2 + np.argmax(doubling < doubling[0] / 2)
print(f"The doubling time falls from {doubling[0]:.1f} steps to {doubling.min():.1f}.")
print(f"It has halved at step {halved}, with {cases[: halved + 1].sum():.2%} of people infected.")
