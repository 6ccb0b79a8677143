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
# # Which intervention, for which population?
#
# *Our own work. It has not been peer reviewed, and it is not advice on policy.*
#
# {cite:t}`rizi2024`, {cite:t}`valdez2023`, {cite:t}`valdez2025` and {cite:t}`kryven2021` each study
# their own intervention, on networks of their own choosing. Here we give the interventions the same
# people and the same disease, and set them beside the simplest of all: to isolate the cases that
# are found.
#
# ```{admonition} Findings
# :class: important
# - **Groups help quarantine more than they help isolation.** Against a fierce disease, quarantine
#   must find 91% of cases among pairs and 43% in groups of nine. Isolation alone must find 91% and
#   89% ([Fig. 1a](#comparison-fig-1)). The direction holds in every setting that we tried
#   ([Table 2](#comparison-table-2)).
# - **At equal effort, quarantine leaves fewer people infected than isolation alone.** But where
#   isolation would do with a margin, quarantine confines more. Both hold in every setting that we
#   tried ([Table 2](#comparison-table-2)).
# - **At equal cost there is no winner.** When the same share of people is confined, contact
#   tracing, quarantine and isolation each leave fewest infected somewhere
#   ([Fig. 3](#comparison-fig-3) and the text below it).
# - **Quarantine with little effort to spare can collapse.** In groups of nine, an effort of 45%
#   stops a small outbreak of the fierce disease, but not 3 arrivals in 10,000 people. At 50% there
#   is no such jump, and at 45% neither tracing nor isolation stops even a small outbreak
#   ([Fig. 4](#comparison-fig-4)).
# - **Other tempting conclusions fail.** Groups do not hurt every intervention, and neither
#   quarantine nor backward tracing always needs less effort than the other
#   ([Table 2](#comparison-table-2)).
# ```

# %% tags=["parameters"]
scale = "quick"
seed = 0
figures = ""  # at paper scale, only these, such as "1,3"

# %% tags=["plan", "hide-input"]
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, PercentFormatter
from scipy.optimize import brentq

import cliquetrace as ct
from cliquetrace.book import Chapter, stats, style

chapter = Chapter("comparison", paper="ours", scale=scale, seed=seed, figures=figures)
chapter.set_sizes(
    {
        "Figs. 1a and 2a": {"people": (400_000, 2_000_000), "runs": (1_000, 5_000)},
        "Figs. 1b, 2b and 3": {"people": (200_000, 2_000_000), "runs": (16, 40)},
        "Fig. 4": {"people": (500_000, 10_000_000), "runs": (20, 40)},
    }
)

# %% [markdown]
# ## A fair contest
#
# **The populations.** Everyone has 24 contacts. They come in groups of $c$ people, so each person
# belongs to $24/(c-1)$ groups: from 24 pairs to three groups of nine.
#
# **The diseases.** A case infects each contact with probability $p$: one in two for a *fierce*
# disease, and one in eight for a *moderate* one. We keep $p$ the same in every population, and ask
# [later](#comparison-survives) what changes if we keep the growth the same instead.
#
# **The interventions.** Each has one probability that we call its *effort*.
#
# - **Isolation alone**, our baseline: the chance that a case is found. They are confined before
#   they transmit, and nobody else is.
# - {doc}`Backward tracing <kryven2021>`: the same chance. The infector is confined too, if the case
#   traces them.
# - {doc}`Quarantine <valdez2023>`: the same chance. All the case's contacts are confined too.
# - {doc}`Contact tracing <rizi2024>`: the chance that a contact of a case is traced. They are
#   confined, infected or not. The first cases are nobody's contact, so they always transmit.
#
# {doc}`Regular testing <valdez2025>` is quarantine that misses the first cases. It needs the same
# effort to stop an outbreak, so we draw it only in [Fig. 4](#comparison-fig-4).
#
# Backward tracing has two more parameters, and their values are our choice. A case traces the
# infector four times in five, but with a delay, so that half of that person's infections still
# *leak* through. A much smaller leak would undo infections that even immediate tracing cannot
# prevent, and so flatter the delay.

# %% tags=["plan"]
CONTACTS, GROUP_SIZES = 24, [2, 3, 4, 5, 7, 9]
populations = {c: ct.Population(c, CONTACTS // (c - 1)) for c in GROUP_SIZES}
nines = populations[9]

FIERCE, MODERATE = 1 / 2, 1 / 8
diseases = {FIERCE: "fierce", MODERATE: "moderate"}

models: dict[str, Callable] = {
    "isolation alone": lambda p, effort: ct.BackwardTracing(p, effort, tracing=0),
    "contact tracing": ct.ContactTracing,
    "backward tracing": lambda p, effort: ct.BackwardTracing(p, effort, tracing=0.8, leak=0.5),
    "quarantine": ct.PromptQuarantine,
    "regular testing": ct.RegularTesting,
}
ISOLATION, TRACING, BACKWARD, QUARANTINE, TESTING = models
FOUR = [ISOLATION, TRACING, BACKWARD, QUARANTINE]


def growth(name: str, p: float, population: ct.Population, effort: float = 0) -> float:
    """The factor by which a small outbreak grows in each step."""
    return ct.reproduction_number(models[name](p, effort), population)


@cache
def needed(name: str, p: float, population: ct.Population, target: float = 1) -> float:
    """The effort that brings the growth factor down to `target`."""
    return brentq(lambda effort: growth(name, p, population, effort) - target, 0, 1)


@cache
def outcome(
    name: str, p: float, population: ct.Population, effort: float, arrivals: float = 1e-3
) -> tuple[float, float]:
    """The shares ever infected and ever confined, if a share `arrivals` starts infected."""
    course = ct.course(models[name](p, effort), population, arrivals)
    return course.final_size, course.quarantined[-1]


# %% tags=["hide-input"]
unchecked = {p: [growth(TRACING, p, populations[c]) for c in GROUP_SIZES] for p in diseases}
chapter.table(
    "Table 1",
    ["Group size", *GROUP_SIZES],
    [["Groups per person", *(CONTACTS // (c - 1) for c in GROUP_SIZES)]]
    + [[f"Growth, {diseases[p]}", *(f"{r:.2f}" for r in row)] for p, row in unchecked.items()],
    caption="The six populations, and each disease's growth per step if nothing is done.",
)
chapter.claim(
    "Table 1",
    "In these populations, each larger group size slows both diseases.",
    measured=np.diff(list(unchecked.values())),
    below=0,
)

# %% [markdown]
# We ask what effort stops a small outbreak, by bringing its growth factor down to 1. Then we let
# one person in 1,000 arrive infected, and count who is ever infected and who is ever confined. The
# share confined is our measure of *cost*. {doc}`Exact theory <exact>` gives all these answers, and
# simulation checks them.

# %% tags=["plan", "hide-input"]
MARKED = [0.1, 0.3, 0.55, 0.7, 0.95]
at_threshold = list(product(FOUR, diseases, [2, 9]))


def small_outbreaks(model: object, c: int) -> ct.Experiment:
    size = chapter.size("Figs. 1a and 2a")
    # Enough cases for five steps, since a run's course ends when it is stopped.
    options = {"first_cases": 20, "stop_at": round(8_000 * model.transmission), "record": True}
    return ct.Experiment(model, populations[c], size.people, size.runs, **options)


def outbreaks(item: str, model: object, arrivals: float = 1e-3) -> ct.Experiment:
    size = chapter.size(item)
    return ct.Experiment(model, nines, size.people, size.runs, initial_fraction=arrivals)


growing = chapter.sweep(
    "Figs. 1a and 2a",
    {
        (name, p, c): small_outbreaks(models[name](p, needed(name, p, populations[c])), c)
        for name, p, c in at_threshold
    }
    | {"immediate": small_outbreaks(ct.BackwardTracing(FIERCE, 0.6, tracing=0.8), 9)},
)
arriving = chapter.sweep(
    "Figs. 1b, 2b and 3",
    {
        (name, p, effort): outbreaks("Figs. 1b, 2b and 3", models[name](p, effort))
        for name, p, effort in product(FOUR, diseases, MARKED)
    },
)

# %% tags=["hide-input"]
looks = {
    ISOLATION: {"color": style.INK, "ls": (0, (1, 1.2)), "marker": "v"},
    TRACING: {"color": style.COLOURS[0], "ls": "-", "marker": "o"},
    BACKWARD: {"color": style.COLOURS[2], "ls": "-", "marker": "^"},
    QUARANTINE: {"color": style.COLOURS[1], "ls": "-", "marker": "s"},
    TESTING: {"color": style.COLOURS[3], "ls": (0, (3, 2)), "marker": "D"},
}
labels = {QUARANTINE: "quarantine of all contacts"}
percent = PercentFormatter(1, decimals=0)


def draw(ax: Axes, name: str, x: object, y: object, marks: object = None) -> None:
    ax.plot(x, y, **looks[name] | {"marker": ""}, lw=2, clip_on=False)
    if marks is not None:
        ax.plot(*marks, **looks[name] | {"ls": ""}, mfc="white", ms=4.5, clip_on=False, zorder=3)
    ax.yaxis.set_major_formatter(percent)


def add_legend(fig: Figure, names: list[str], **options: object) -> None:
    key = [Line2D([], [], **looks[name], lw=2, mfc="white") for name in names]
    names = [labels.get(name, name) for name in names]
    fig.legend(key, names, loc="outside upper center", ncols=5, handlelength=2.4, **options)


def shares(runs: ct.Outbreaks) -> np.ndarray:
    return np.array([runs.infected, runs.quarantined]) / runs.n_people


curves = {}
for name, p in product(FOUR, diseases):
    # Quarantine's curves are steep, and cheap to compute. All bend most near the threshold.
    efforts = np.linspace(0, 1, 501 if name == QUARANTINE else 21)
    efforts = np.sort([*efforts, *(needed(name, p, nines) + np.array([-0.03, -0.015, 0, 0.02]))])
    curves[name, p] = efforts, *np.transpose([outcome(name, p, nines, e) for e in efforts])
simulated = {
    (name, p): np.transpose([shares(arriving[name, p, e]).mean(axis=1) for e in MARKED])
    for name, p in curves
}


def three_questions(p: float) -> Figure:
    fig, (stopping, *counts) = style.panels(1, 3, height=3.6)
    for name in FOUR:
        draw(stopping, name, GROUP_SIZES, [needed(name, p, x) for x in populations.values()])
        efforts, *lines = curves[name, p]
        for ax, line, marks in zip(counts, lines, simulated[name, p], strict=True):
            draw(ax, name, efforts, line, (MARKED, marks))
    stopping.set(title="Effort needed", ylabel="effort that stops a small outbreak", ylim=(0, 1))
    stopping.set(xlabel="group size", xticks=GROUP_SIZES)
    for ax, what in zip(counts, ["infected", "confined"], strict=True):
        ax.set(title=f"People {what}", ylabel=f"share ever {what}", xlabel="effort")
        ax.set(xlim=(0, 1), ylim=(0, 1), xticks=[0, 0.5, 1])
        ax.xaxis.set_major_formatter(percent)
    same = f"Everyone has 24 contacts, and an unchecked case infects {100 * p:g}% of them"
    add_legend(fig, FOUR, title=same, title_fontproperties={"weight": "bold", "size": 9.5})
    fig.supxlabel(
        "Effort is the share of cases found or, in contact tracing, of contacts traced.\n"
        "In (b) and (c), groups have nine members, and one person in 1,000 starts infected.",
        fontsize=8.5,
    )
    return fig


# %% [markdown]
# ## At equal effort

# %% tags=["hide-input"]
marks = f"Lines are exact, and marks are simulations with {chapter.size('Figs. 1b, 2b and 3')}."
chapter.figure(
    three_questions(FIERCE),
    "Fig. 1",
    caption=f"""The fierce disease, with the same contacts and the same transmission throughout.
    (a) The effort that stops a small outbreak. (b, c) The shares ever infected and ever confined in
    groups of nine, at equal effort. {marks}""",
    alt="As groups grow from 2 to 9, the effort that quarantine needs falls from 91% to 43%, while "
    "isolation and both kinds of tracing stay above 80%. In groups of nine, quarantine leaves "
    "fewest people infected, but until its effort is enough it confines up to nine people in ten.",
)

# %% [markdown]
# **Among pairs**, isolation, contact tracing and quarantine need the same effort. Each removes that
# share of the next generation of spreaders, so it must be $1 - 1/(23p)$. Backward tracing needs
# less, because a case who is found also curbs the infector's other infections.
#
# **In groups**, quarantine gains the same kind of leverage. A fierce disease infects several
# members of a group at once, and to find any one of them stops them all. The other three gain
# little.
#
# Panel (c) shows the price. With too little effort, quarantine keeps infections down by confining
# most of the population. With 95%, all four stop the disease, and quarantine confines over ten
# times as many people as isolation alone.

# %% tags=["hide-input"]
chapter.claim(
    "Figs. 1a and 2a",
    "Among pairs, isolation, contact tracing and quarantine need the effort $1 - 1/(23p)$.",
    expected=[[1 - 1 / (23 * p)] * 3 for p in diseases],
    measured=[[needed(n, p, populations[2]) for n in FOUR if n != BACKWARD] for p in diseases],
    tolerance=1e-9,
)
chapter.claim(
    "Fig. 1a",
    """From pairs to groups of nine, the effort needed falls from 91% to 89% for isolation, from 91%
    to 88% for contact tracing, from 83% to 81% for backward tracing, and from 91% to 43% for
    quarantine.""",
    expected=[[0.91, 0.89], [0.91, 0.88], [0.83, 0.81], [0.91, 0.43]],
    measured=[[needed(name, FIERCE, populations[c]) for c in (2, 9)] for name in FOUR],
    tolerance=0.005,
)
chapter.claim(
    "Fig. 1c",
    "At efforts from 10% to 45%, quarantine confines over 70% of people.",
    measured=[outcome(QUARANTINE, FIERCE, nines, e)[1] for e in np.linspace(0.1, 0.45, 8)],
    above=0.7,
)
chapter.claim(
    "Figs. 1c and 2c",
    "At an effort of 95%, quarantine confines over ten times as many people as isolation alone.",
    measured=[
        outcome(QUARANTINE, p, nines, 0.95)[1] / outcome(ISOLATION, p, nines, 0.95)[1]
        for p in diseases
    ],
    above=10,
)

# %% tags=["hide-input"]
chapter.figure(
    three_questions(MODERATE),
    "Fig. 2",
    caption=f"As Fig. 1 and on the same axes, for the moderate disease. {marks}",
    alt="Against the moderate disease, backward tracing needs least effort in all but the largest "
    "groups, where quarantine catches up. Contact tracing and quarantine confine up to about two "
    "people in three, and isolation and backward tracing up to about one in three.",
)

# %% [markdown]
# The moderate disease seldom infects two members of a group at once, so quarantine gains less. It
# overtakes backward tracing only in groups of nine.
#
# The place of backward tracing depends on our choice of delay. Were it immediate, an effort of 60%
# would stop the fierce disease in groups of nine, where the delay calls for 81%. We have no exact
# theory for that, so we simulate the growth over the fourth and fifth steps.


# %% tags=["hide-input"]
def simulated_growth(runs: ct.Outbreaks) -> stats.Estimate:
    infectious = runs.courses.infectious
    return stats.ratio(infectious[:, 4:6].sum(axis=1), infectious[:, 3:5].sum(axis=1))


lead = [
    needed(QUARANTINE, MODERATE, x) - needed(BACKWARD, MODERATE, x) for x in populations.values()
]
chapter.claim(
    "Fig. 2a",
    "Backward tracing needs less effort than quarantine in groups of up to 7, and more in nines.",
    measured=[*lead[:-1], -lead[-1]],
    above=0,
)
immediate = simulated_growth(growing["immediate"])
chapter.claim(
    "Fig. 1a",
    f"""In groups of nine, the fierce disease shrinks under immediate backward tracing at an effort
    of 60%, with {chapter.size("Figs. 1a and 2a")}.""",
    measured=immediate.value,
    below=1,
    standard_error=immediate.error,
)
found, errors = np.transpose([simulated_growth(growing[key]) for key in at_threshold])
chapter.claim(
    "Figs. 1a and 2a",
    """At the exact effort, simulated outbreaks neither grow nor shrink, in pairs and in nines. We
    allow 0.02 for people already infected or confined, and for the early steps' transient.""",
    expected=1,
    measured=found,
    standard_error=errors,
    allowance=0.02,
)
exact = np.array([outcome(name, p, nines, effort) for name, p, effort in arriving])
found = stats.mean([shares(runs) for runs in arriving.values()])
chapter.claim(
    "Figs. 1b, 1c, 2b, 2c and 3",
    """The simulated shares infected and confined, divided by the exact ones, are 1. We allow 1% for
    the finite number of first cases.""",
    expected=1,
    measured=found.value / exact,
    standard_error=found.error / exact,
    allowance=0.01,
)

# %% [markdown]
# ## At equal cost
#
# Equal efforts confine very different numbers of people. So we plot panels (b) and (c) against each
# other, and compare the interventions along a vertical line.

# %% tags=["hide-input"]
COST = 0.25
fig, axes = style.panels(1, 2, height=3.6, sharey=True)
for ax, p in zip(axes, diseases, strict=True):
    ax.axvline(COST, color=style.GREY, lw=0.7)
    for name in FOUR:
        _, infected, confined = curves[name, p]
        # No effort gives the outcomes inside a jump, so the line breaks there.
        jumps = np.flatnonzero(-np.diff(confined) > 0.3) + 1 if name == QUARANTINE else []
        line = np.insert([confined, infected], jumps, np.nan, axis=1)
        draw(ax, name, *line, simulated[name, p][::-1])
    ax.set(title=f"{diseases[p]} disease", xlabel="cost: share confined", xlim=(0, 1), ylim=(0, 1))
    ax.xaxis.set_major_formatter(percent)
axes[0].set_ylabel("share infected")
pointer = {"arrowprops": {"arrowstyle": "->", "color": style.GREY}, "va": "center"}
axes[1].annotate("no effort", (0.02, 0.96), (0.4, 0.96), **pointer)
axes[1].annotate("more effort", (0.72, 0.36), (0.42, 0.66), **pointer)
axes[0].annotate("full effort", (0.01, 0.02), (0.02, 0.36), **pointer)
axes[0].text(0.5, 0.08, "quarantine jumps", color=looks[QUARANTINE]["color"], ha="center")
add_legend(fig, FOUR)
chapter.figure(
    fig,
    "Fig. 3",
    caption=f"""Infections against cost, in groups of nine. Each curve runs from no effort, at the
    top left, to full effort, at the bottom left. On the grey line, every intervention confines a
    quarter of the population. {marks}""",
    alt="Four curves swing out to the right and back as effort grows. On the way out contact "
    "tracing is lowest, and on the way back quarantine is.",
)

# %% [markdown]
# The curves turn back, because an outbreak that is stopped leaves few people to confine. So the
# same cost can come from a small effort or a large one. Take a cost of 25%. With the small effort,
# contact tracing leaves fewest infected, under both diseases. With the large one, against the
# moderate disease, quarantine does.
#
# Nor is isolation always last. Against a disease that only just spreads, with $p = 0.06$, the small
# effort that confines 2% of people does most when it is spent on isolation alone.


# %% tags=["hide-input"]
def lead_at_cost(best: str, p: float, cost: float, efforts: tuple[float, float]) -> list[float]:
    """How many more are infected under each rival of `best`, at equal cost."""
    infected = {}
    for name in FOUR:
        effort = brentq(lambda e, n=name: outcome(n, p, nines, e)[1] - cost, *efforts, xtol=1e-4)
        infected[name] = outcome(name, p, nines, effort)[0]
    return [infected[name] - infected[best] for name in FOUR if name != best]


chapter.claim(
    "Fig. 3",
    "At a cost of 25% and the smaller effort, contact tracing leaves fewest infected.",
    measured=[lead_at_cost(TRACING, p, COST, (0, 0.35)) for p in diseases],
    above=0,
)
chapter.claim(
    "Fig. 3b",
    "At a cost of 25% and the larger effort, quarantine leaves fewest infected.",
    measured=lead_at_cost(QUARANTINE, MODERATE, COST, (0.35, 1)),
    above=0,
)
chapter.claim(
    "Equal cost",
    "At $p = 0.06$, a cost of 2% and the smaller effort, isolation alone leaves fewest infected.",
    measured=lead_at_cost(ISOLATION, 0.06, 0.02, (0, 0.08)),
    above=0,
)

# %% [markdown]
# (comparison-collapse)=
# ## Why quarantine can collapse
#
# In [Fig. 1a](#comparison-fig-1), quarantine stops a small outbreak in groups of nine at an effort
# of 43%. Yet in panel (b), with one arrival in 1,000 people, 45% is not enough.
#
# Quarantine owes its low growth factor to crowds. A spreader infects four or so members of a group,
# and one of them is usually found. But quarantine itself thins the groups. With fewer members to
# infect, it becomes likelier that none of the new cases is found, and so the growth factor *rises*
# as the policy is used. If the first wave confines enough people to lift it above 1, the outbreak
# feeds itself.
#
# `ct.critical_initial_fraction` finds the *tipping point*, the share of first cases at which that
# happens.

# %%
policy = ct.PromptQuarantine(FIERCE, detection=0.45)
tip = ct.critical_initial_fraction(policy, nines)
below, above = (ct.course(policy, nines, share * tip) for share in (0.9, 1.1))
print(f"The growth factor is {ct.reproduction_number(policy, nines):.2f}.")
print(f"The tipping point is {1e5 * tip:.0f} first cases per 100,000 people.")
print(
    f"With 10% fewer, {below.final_size:.1%} are infected; with 10% more, {above.final_size:.1%}."
)

# %% [markdown]
# There are two ways to set the others beside this policy. We can give them the same effort, or the
# far larger effort that buys them the same growth factor.

# %% tags=["plan", "hide-input"]
SLIM, MARKED_STARTS = 0.45, [1e-5, 1e-3, 3e-3, 1e-2]
same_growth = growth(QUARANTINE, FIERCE, nines, SLIM)
matched = {name: needed(name, FIERCE, nines, same_growth) for name in models}
flooding = chapter.sweep(
    "Fig. 4",
    {
        (name, start): outbreaks("Fig. 4", models[name](FIERCE, matched[name]), start)
        for name, start in product(models, MARKED_STARTS)
    },
)

# %% tags=["hide-input"]
tried = np.arange(430, 505, 5) / 1000
tips = {
    name: {e: ct.critical_initial_fraction(models[name](FIERCE, e), nines) for e in tried}
    for name in (QUARANTINE, TESTING)
}

fig, ((by_effort, by_growth), (courses, limits)) = style.panels(2, 2, height=5.8)
per_arrival = {}
for name in models:
    starts = np.geomspace(1e-5, 1e-2, 13)
    if name in tips:
        starts = np.sort([*starts, *(tips[name][SLIM] * np.array([0.9, 0.97, 0.997, 1.003]))])
    draw(by_effort, name, starts, [outcome(name, FIERCE, nines, SLIM, x)[0] for x in starts])
    sizes = np.array([outcome(name, FIERCE, nines, matched[name], x)[0] for x in starts])
    found = [np.median(shares(flooding[name, x])[0]) for x in MARKED_STARTS]
    draw(by_growth, name, starts, sizes, (MARKED_STARTS, found))
    per_arrival[name] = sizes / starts
by_effort.set(title=f"Equal effort, {SLIM:.0%}", ylim=(0, 1))
by_growth.set(title=f"Equal growth factor, {same_growth:.2f}", ylim=(0, 0.32))
for row, name in enumerate([ISOLATION, TRACING, BACKWARD, QUARANTINE]):
    text = f"{name}: effort {matched[name]:.0%}"
    by_growth.text(1e-5, 0.305 - 0.021 * row, text, color=looks[name]["color"], fontsize=8.5)
for ax in (by_effort, by_growth):
    ax.set(xscale="log", xlabel="first cases per 100,000", ylabel="share infected")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{1e5 * x:,.0f}"))

courses.semilogy(above.new_cases, color=style.COLOURS[1], label="10% above", lw=2)
courses.semilogy(below.new_cases, color=style.GREY, label="10% below", lw=2)
courses.set(title="Either side of the tipping point", xlim=(0, 220), ylim=(1e-6, 0.05))
courses.set(xlabel="step", ylabel="new cases, as a share of people")
courses.legend(loc="upper left")

for name, points in tips.items():
    limits.plot(
        tried, [1e5 * (x or np.nan) for x in points.values()], **looks[name] | {"marker": ""}
    )
limits.text(0.425, 150, "collapses above the line", va="center")
limits.text(0.505, 30, "no jump\nat 50%", ha="right", va="center")
limits.set(title="The tipping point", xlabel="effort", ylabel="first cases per 100,000")
limits.set(xlim=(0.42, 0.505), ylim=(0, None))
limits.xaxis.set_major_formatter(percent)
add_legend(fig, list(models), columnspacing=0.9)
chapter.figure(
    fig,
    "Fig. 4",
    caption=f"""The fierce disease in groups of nine. (a, b) The final size as more cases arrive at
    once, when all have the same effort, and when all have the same growth factor. (c) Two courses
    under quarantine at 45%. (d) More effort raises the tipping point, and the lines end where the
    jump does. Lines are exact, and marks are medians of simulations with
    {chapter.size("Fig. 4")}.""",
    alt="At equal effort, quarantine's outbreak jumps to about a sixth of the population, but "
    "stays far below those of tracing and isolation. At equal growth factor, which takes them "
    "about twice the effort, the others rise smoothly. The jump is gone at an effort of 50%.",
)

# %% [markdown]
# So the collapse is no reason to prefer the others at the same effort: even a collapsed quarantine
# leaves fewer people infected than they do. It is a reason to distrust the growth factor, which is
# the same for all five in panel (b) and gives no warning. Regular testing tips sooner than
# quarantine, because none of its first cases is found.
#
# Backward tracing is not immune either. It too relies on crowds, since an infector is traced
# through any one of their cases. Among pairs, with certain transmission and no leak, it has a
# tipping point of its own.

# %% tags=["hide-input"]
chapter.claim(
    "Fig. 4a",
    "At an effort of 45%, quarantine tips at between 2 and 3 first cases in 10,000.",
    measured=tip,
    above=2e-4,
    below=3e-4,
)
chapter.claim(
    "Fig. 4a",
    "At that effort, isolation and both kinds of tracing leave a growth factor above 1.",
    measured=[growth(name, FIERCE, nines, SLIM) for name in FOUR[:3]],
    above=1,
)
chapter.claim(
    "Fig. 4a",
    "From a single arrival in 100,000 they infect over twice as many as quarantine does from 1%.",
    measured=[outcome(name, FIERCE, nines, SLIM, 1e-5)[0] for name in FOUR[:3]],
    above=2 * outcome(QUARANTINE, FIERCE, nines, SLIM, 1e-2)[0],
)
chapter.claim(
    "Fig. 4b",
    "At equal growth factor they have no jump here: the cases per arrival fall as more arrive.",
    measured=[np.diff(per_arrival[name]) for name in FOUR[:3]],
    below=0,
)
many = [(name, x) for name, x in flooding if x >= 1e-3]
exact = np.array([outcome(name, FIERCE, nines, matched[name], x)[0] for name, x in many])
found = stats.mean([shares(flooding[key])[0] for key in many])
chapter.claim(
    "Fig. 4b",
    """From 100 first cases per 100,000 upwards, the simulated final sizes, divided by the exact
    ones, are 1. We allow 1% for finite size.""",
    expected=1,
    measured=found.value / exact,
    standard_error=found.error / exact,
    allowance=0.01,
)
chapter.claim(
    "Fig. 4b",
    "From 1 per 100,000, no policy collapses: the median run infects under 0.5%.",
    measured=[np.median(shares(flooding[name, 1e-5])[0]) for name in models],
    below=0.005,
)
chapter.claim(
    "Fig. 4c",
    "From 10% below the tipping point to 10% above, the final size grows more than fivefold.",
    measured=above.final_size / below.final_size,
    above=5,
)
jumping = np.array([[points[e] for e in tried[:-1]] for points in tips.values()])
chapter.claim(
    "Fig. 4d",
    "Below 50%, more effort raises both tipping points, and that of regular testing is the lower.",
    measured=[*np.diff(jumping).ravel(), *(jumping[0] - jumping[1])],
    above=0,
)
chapter.claim(
    "Fig. 4d",
    "At an effort of 50%, neither policy has a tipping point.",
    expected=0,
    measured=sum(points[0.5] is not None for points in tips.values()),
)
leakless = ct.BackwardTracing(1, reporting=0.4, tracing=0.3, leak=0)
before, after = (ct.course(leakless, populations[2], x).final_size for x in (0.014, 0.016))
chapter.claim(
    "Collapse",
    """Among pairs, backward tracing with transmission 1, effort 0.4, tracing 0.3 and no leak has a
    growth factor below 1. Yet its final size grows over fivefold
    between 1.4% and 1.6% of first cases.""",
    measured=[1 / ct.reproduction_number(leakless, populations[2]), after / before],
    above=[1, 5],
)

# %% [markdown]
# (comparison-survives)=
# ## What survives other settings
#
# We have held the transmission fixed. But groups slow these diseases by themselves
# ([Table 1](#comparison-table-1)), and someone who has measured an outbreak's growth would hold
# that fixed instead. The choice can reverse a conclusion. Call the infections averted for each
# person confined the *return*, and take an effort of 30%, which is too little for the moderate
# disease.


# %% tags=["hide-input"]
@cache
def same_growth_as(p: float, pairs: ct.Population, groups: ct.Population) -> float:
    """The transmission at which a disease grows as fast in `groups` as it does at p in `pairs`."""
    return brentq(lambda x: growth(TRACING, x, groups) - growth(TRACING, p, pairs), 0, 1)


def returned(name: str, p: float, population: ct.Population, effort: float) -> float:
    infected, confined = outcome(name, p, population, effort)
    return (outcome(TRACING, p, population, 0)[0] - infected) / confined


transmissions = {
    "Equal transmission": [MODERATE] * len(GROUP_SIZES),
    "Equal unchecked growth": [
        same_growth_as(MODERATE, populations[2], x) for x in populations.values()
    ],
}
fig, axes = style.panels(1, 2, height=3.1, sharey=True)
changes = []
for ax, (title, row) in zip(axes, transmissions.items(), strict=True):
    ax.axhline(0, color=style.GREY, lw=0.7)
    for name in FOUR:
        returns = [
            returned(name, p, x, 0.3) for p, x in zip(row, populations.values(), strict=True)
        ]
        draw(ax, name, GROUP_SIZES, np.array(returns) / returns[0] - 1)
        changes.append(returns[-1] / returns[0] - 1)
    ax.set(title=title, xlabel="group size", xticks=GROUP_SIZES)
axes[0].set_ylabel("return, against that among pairs")
add_legend(fig, FOUR)
chapter.figure(
    fig,
    "Fig. 5",
    caption="""How groups change the infections averted per person confined, for the moderate
    disease at an effort of 30%, by the exact theory. (a) The transmission is the same at every
    group size. (b) It is raised in groups, so that the unchecked disease grows as among pairs.""",
    alt="At equal transmission, groups raise the return of isolation and of both kinds of tracing. "
    "At equal growth, they lower the return of all four interventions.",
)
chapter.claim(
    "Fig. 5",
    """Isolation and both kinds of tracing return more in groups of nine than among pairs at equal
    transmission. At equal growth, all four interventions return less.""",
    measured=[*changes[:3], *np.negative(changes[4:])],
    above=0,
)

# %% [markdown]
# So we try each conclusion on a grid. People have 6, 12 or 24 contacts, in groups of three to nine.
# The transmission is 0.05, 0.125, 0.25, 0.5 or 0.75, wherever the disease then spreads. Where an
# effort is needed, it is 20%, 55% or 90%. Groups are compared with pairs that give the same
# number of contacts.

# %% tags=["hide-input"]
shapes = [(3, 3), (4, 2), (3, 6), (5, 3), (7, 2), (3, 12), (5, 6), (9, 3)]
pairs_with = {k: ct.Population(2, k) for k in (6, 12, 24)}
settings = [
    (p, groups, pairs_with[k], growth(TRACING, p, groups) / (k - 1))
    for groups, k in [(ct.Population(c, m), m * (c - 1)) for c, m in shapes]
    for p in (0.05, 0.125, 0.25, 0.5, 0.75)
    if growth(TRACING, p, groups) > 1
]
trials = [(p, x, pairs, e) for p, x, pairs, _ in settings for e in (0.2, 0.55, 0.9)]

need, saving, saving_at_growth, infected, confined, returns = ({} for _ in range(6))
for name in FOUR:
    need[name] = np.array([needed(name, p, x) for p, x, _, _ in settings])
    saving[name] = [needed(name, p, pairs) for p, _, pairs, _ in settings] - need[name]
    saving_at_growth[name] = [needed(name, p, pairs) for *_, pairs, p in settings] - need[name]
    infected[name], confined[name] = np.transpose([outcome(name, p, x, e) for p, x, _, e in trials])
    returns[name] = np.array([returned(name, p, x, e) for p, x, _, e in trials])
isolation_does = np.array([growth(ISOLATION, p, x, e) < 0.8 for p, x, _, e in trials])
too_little = [(p, x, y, e) for p, x, y, e in trials if all(e < needed(n, p, x) for n in FOUR)]

surviving = {
    "Tracing of either kind, and quarantine, need less effort than isolation alone": np.all(
        [need[name] < need[ISOLATION] for name in FOUR[1:]], axis=0
    ),
    "Groups lower the effort that quarantine needs, and by more than for isolation or backward "
    "tracing, both at equal transmission and at equal growth": np.all(
        [
            saved[QUARANTINE] > np.maximum(saved[name], 0)
            for saved, name in product([saving, saving_at_growth], [ISOLATION, BACKWARD])
        ],
        axis=0,
    ),
    "At equal effort, quarantine and backward tracing each leave fewer infected than isolation": (
        np.maximum(infected[QUARANTINE], infected[BACKWARD]) < infected[ISOLATION]
    ),
    "At an effort with which isolation holds growth below 0.8, quarantine confines more": (
        confined[QUARANTINE] > confined[ISOLATION]
    )[isolation_does],
}
failing = {
    "Quarantine needs less effort than contact tracing": need[QUARANTINE] < need[TRACING],
    "Quarantine needs less effort than backward tracing": need[QUARANTINE] < need[BACKWARD],
    "Groups raise the effort that backward tracing needs, at equal transmission": (
        saving[BACKWARD] < 0
    ),
    "At equal effort, backward tracing has the highest return": (
        np.argmax([returns[name] for name in FOUR], axis=0) == FOUR.index(BACKWARD)
    ),
    "With too little effort, groups lower every return, at equal transmission": [
        all(returned(n, p, x, e) < returned(n, p, pairs, e) for n in FOUR)
        for p, x, pairs, e in too_little
    ],
}
chapter.table(
    "Table 2",
    ["Conclusion", "Holds in", "Survives"],
    [
        [text, f"{sum(holds)} of {len(holds)}", "**yes**" if all(holds) else "no"]
        for text, holds in (surviving | failing).items()
    ],
    caption="Nine conclusions, and the settings in which each holds, by the exact theory.",
)
chapter.claim(
    "Table 2",
    "The first four conclusions have no exception on the grid.",
    expected=0,
    measured=[np.sum(~holds) for holds in surviving.values()],
)
chapter.claim(
    "Table 2",
    "Each of the other five has an exception.",
    measured=[len(holds) - sum(holds) for holds in failing.values()],
    above=0,
)
chapter.claim(
    "Table 2",
    """Throughout the grid, groups lower the effort that backward tracing needs at equal
    transmission, and raise it at equal growth.""",
    measured=[saving[BACKWARD], -saving_at_growth[BACKWARD]],
    above=0,
)
safe = [
    (name, p, x)
    for name in (ISOLATION, BACKWARD)
    for p in diseases
    for x in (populations[2], nines)
]
alone, traced = np.reshape([returned(*key, needed(*key, 0.8)) for key in safe], (2, -1))
chapter.claim(
    "Return",
    """With the effort that gives each a growth factor of 0.8, isolation alone returns within 15% of
    what backward tracing does, for both diseases, among pairs and in groups of nine.""",
    expected=1,
    measured=alone / traced,
    tolerance=0.15,
)

# %% [markdown]
# The first four also survive a search over random settings, which is kept among the project's
# tests. None of them is proved. Whether groups help backward tracing is again a matter of what is
# held equal: on this grid they always do at equal transmission, and never at equal growth.
#
# Where backward tracing stops the disease its return is large, but the credit belongs to isolating
# the case. With enough effort to reach the same growth factor, isolation alone returns about as
# much. What the tracing adds is that less effort will do.
#
# ## What the models leave out
#
# These results compare mechanisms, not public-health programmes.
#
# - **Equal efforts are not equal work.** To trace 30% of contacts and to find 30% of cases are
#   different tasks. No model has a limit on tests or tracers, which would be a second way to
#   collapse.
# - **Action is instant and obeyed.** A case who is found infects nobody, tests make no errors, and
#   confinement is complete and lasts as long as the outbreak. That flatters contact tracing and
#   quarantine, which keep healthy people out of the outbreak's way for good.
# - **The cost is crude.** It includes cases who isolate, and gives no weight to how long anyone is
#   confined.
# - **Everyone is alike.** There are no ages, no superspreaders and no immunity at the start. A case
#   is infectious for exactly one step. Groups never change, and overlap only by chance.
# - **Some numbers are our choice**, above all the two further parameters of backward tracing. With
#   a leak of 1, it stops no more infections than isolation alone.
#
# ## Exercises
#
# ```{admonition} Exercise 1
# :class: exercise
# How much margin does quarantine need in groups of nine, if it is to withstand the fierce disease
# arriving in one person in 1,000? Try growth factors from 0.8 down to 0.4.
# ```

# %% tags=["solution"]
for target in (0.8, 0.7, 0.6, 0.5, 0.4):
    effort = needed(QUARANTINE, FIERCE, nines, target)
    size, _ = outcome(QUARANTINE, FIERCE, nines, effort)
    print(f"growth {target}: effort {effort:.0%}, final size {size:.1%}")

# %% [markdown]
# ```{admonition} Exercise 2
# :class: exercise
# Real people have groups of several sizes. Give everyone two groups of nine and eight pairs, which
# is again 24 contacts. Does quarantine keep its advantage against the fierce disease?
# ```

# %% tags=["solution"]
# Little of it: the disease survives on the pairs, where one detection stops only one case.
mixed = ct.Population(9, 2) + ct.Population(2, 8)
for name in (ISOLATION, QUARANTINE):
    print(f"{name} needs an effort of {needed(name, FIERCE, mixed):.0%}")
