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
# one intervention, on networks of their own choosing. Here we give all four interventions the same
# people and the same disease, and change only how those people's contacts are bundled into groups.
#
# ```{admonition} Findings
# :class: important
# - **Groups help quarantine most.** One detected case closes a whole group. Against a fierce
#   disease, the share of cases that must be detected falls from 92% among pairs to 36% in groups
#   of nine ([Fig. 1a](#comparison-fig-1)).
# - **That saving is fragile.** Against the same disease in large groups, a quarantine policy that
#   stops every small outbreak collapses when a few people in 10,000 arrive infected at once.
#   Neither kind of tracing does ([Fig. 1c](#comparison-fig-1)).
# - **Groups matter little to the effort of tracing.** They lower it slightly for contact tracing,
#   and raise it slightly for delayed backward tracing ([Fig. 2a](#comparison-fig-2)).
# - **Backward tracing confines the fewest people** for each infection that it averts, when it is
#   strong enough to stop the disease, because it confines only cases
#   ([Fig. 1b](#comparison-fig-1)).
# - **When the effort falls short, groups hurt every intervention**: each person in
#   quarantine averts fewer infections ([Fig. 3](#comparison-fig-3)).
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
from matplotlib.ticker import FuncFormatter, NullFormatter, PercentFormatter
from scipy.optimize import brentq

import cliquetrace as ct
from cliquetrace.book import Chapter, stats, style

chapter = Chapter("comparison", paper="ours", scale=scale, seed=seed, figures=figures)
chapter.set_sizes(
    {
        "Figs. 1a and 2a": {"people": (400_000, 2_000_000), "runs": (1_000, 5_000)},
        "Figs. 1b and 2b": {"people": (400_000, 2_000_000), "runs": (20, 40)},
        "Figs. 1c and 2c": {"people": (2_000_000, 10_000_000), "runs": (12, 40)},
        "Fig. 3": {"people": (40_000, 400_000), "runs": (25, 40)},
    }
)

# %% [markdown]
# ## A fair contest
#
# **The populations.** Everyone has 24 contacts. They come in groups of $c$ people, so each person
# belongs to $24/(c-1)$ groups: from 24 pairs to three groups of nine.
#
# **The diseases.** Groups slow a disease down, since its cases compete for the same few people.
# With one transmission probability throughout, we would credit the interventions with that. So in
# each population we choose the transmission at which the unchecked outbreak grows by the same
# factor $R_0$ per step: 3 for a *moderate* disease, and 12 for a *fierce* one.
#
# **The interventions.** Each has one probability that we call its *effort*.
#
# - {doc}`Contact tracing <rizi2024>`: the chance that a case's contact is traced. Traced people are
#   quarantined, infected or not.
# - {doc}`Prompt quarantine <valdez2023>`: the chance that a case is detected. They and all their
#   contacts are quarantined.
# - {doc}`Regular testing <valdez2025>`: the chance that a person has tests. The rule is the same,
#   but the first cases have none.
# - {doc}`Backward tracing <kryven2021>`: the chance that a case reports. They are quarantined, and
#   so is the infector if they trace them.
#
# Backward tracing has two more parameters, and their values are our choice. A report finds the
# infector four times in five, but with a delay, so that half of that person's infections still
# *leak* through. A much smaller leak would undo infections that even immediate tracing cannot
# prevent, and so flatter the delay.

# %% tags=["plan"]
CONTACTS, GROUP_SIZES = 24, [2, 3, 4, 5, 7, 9]
MODERATE, FIERCE = 3, 12
populations = {c: ct.Population(c, CONTACTS // (c - 1)) for c in GROUP_SIZES}

interventions: dict[str, Callable] = {
    "contact tracing": ct.ContactTracing,
    "prompt quarantine": ct.PromptQuarantine,
    "regular testing": ct.RegularTesting,
    "backward tracing": lambda p, effort: ct.BackwardTracing(p, effort, tracing=0.8, leak=0.5),
}


def solve(model_at: Callable, c: int, growth: float) -> float:
    """The probability at which a model has this growth factor, in groups of c."""
    return brentq(lambda x: ct.reproduction_number(model_at(x), populations[c]) - growth, 0, 1)


@cache
def transmission(disease: int, c: int) -> float:
    return solve(lambda p: ct.ContactTracing(p, tracing=0), c, growth=disease)


@cache
def effort_for(growth: float, name: str, disease: int, c: int) -> float:
    return solve(lambda effort: interventions[name](transmission(disease, c), effort), c, growth)


def policy(growth: float, name: str, disease: int, c: int) -> object:
    """An intervention with just the effort that brings the growth factor down to `growth`."""
    return interventions[name](transmission(disease, c), effort_for(growth, name, disease, c))


# %% tags=["hide-input"]
diseases = {MODERATE: "moderate", FIERCE: "fierce"}
chapter.table(
    "Table 1",
    ["Group size", *GROUP_SIZES],
    [["Groups per person", *(CONTACTS // (c - 1) for c in GROUP_SIZES)]]
    + [
        [f"Transmission, {label}", *(f"{transmission(disease, c):.3f}" for c in GROUP_SIZES)]
        for disease, label in diseases.items()
    ],
    caption="The six populations, and the transmission that gives each disease its growth in them.",
)
grid = list(product(interventions, diseases, GROUP_SIZES))
chapter.claim(
    "Table 1",
    "With no effort, all four models give each disease the same growth in every population.",
    expected=[disease for _, disease, _ in grid],
    measured=[
        ct.reproduction_number(interventions[name](transmission(disease, c), 0), populations[c])
        for name, disease, c in grid
    ],
    tolerance=1e-9,
)

# %% [markdown]
# We ask three questions, and {doc}`exact theory <exact>` answers all of them.
#
# 1. What effort stops an outbreak, by bringing its growth factor down to 1?
# 2. A planner would leave a margin, so call a policy *safe* if its growth factor is 0.8. When one
#    person in 1,000 arrives infected, how many infections does a safe policy avert for each person
#    it quarantines? We call this its *return*.
# 3. Does a safe policy stay safe as more cases arrive at once?

# %% tags=["plan"]
SAFE, ARRIVALS = 0.8, 1e-3


@cache
def unchecked(disease: int, c: int, start: float) -> float:
    nothing = ct.ContactTracing(transmission(disease, c), tracing=0)
    return ct.course(nothing, populations[c], start).final_size


def averted_per_quarantine(course: ct.Course, disease: int, c: int) -> float:
    averted = unchecked(disease, c, start=course.new_cases[0]) - course.final_size
    return averted / course.quarantined[-1]


# %% [markdown]
# Simulation checks the answers. It also adds one that we cannot have exactly: the effort that
# *immediate* backward tracing needs in groups. For that we measure the growth over the fourth and
# fifth steps at three efforts, and see where a line through them crosses 1.

# %% tags=["plan", "hide-input"]
CHECKED = ["contact tracing", "prompt quarantine", "backward tracing"]
LARGEST, MARKED_STARTS = GROUP_SIZES[-1], [1e-5, 1e-3, 3e-3, 1e-2]


def immediate(disease: int, c: int, effort: float) -> ct.BackwardTracing:
    return ct.BackwardTracing(transmission(disease, c), effort, tracing=0.8)


def growth_experiment(model: object, disease: int, c: int) -> ct.Experiment:
    size = chapter.size("Figs. 1a and 2a")
    # Enough cases for five steps, since a run's course ends when it is stopped.
    options = {"first_cases": 20, "stop_at": 300 * disease, "record": True}
    return ct.Experiment(model, populations[c], size.people, size.runs, **options)


def outbreaks(item: str, model: object, c: int, start: float) -> ct.Experiment:
    size = chapter.size(item)
    return ct.Experiment(model, populations[c], size.people, size.runs, initial_fraction=start)


among_pairs = {d: solve(lambda e, d=d: immediate(d, 2, e), 2, 1) for d in (MODERATE, FIERCE)}
tried = {disease: effort + np.array([-0.01, 0.02, 0.05]) for disease, effort in among_pairs.items()}
growing = chapter.sweep(
    "Figs. 1a and 2a",
    {
        (name, disease, c): growth_experiment(policy(1, name, disease, c), disease, c)
        for name, disease, c in product(CHECKED, tried, [2, 5, 9])
    }
    | {
        (effort, disease, c): growth_experiment(immediate(disease, c, effort), disease, c)
        for disease, c in product(tried, GROUP_SIZES)
        for effort in tried[disease]
    },
)
arriving = chapter.sweep(
    "Figs. 1b and 2b",
    {
        (name, disease, c): outbreaks(
            "Figs. 1b and 2b", policy(SAFE, name, disease, c), c, ARRIVALS
        )
        for name, disease, c in product(interventions, tried, GROUP_SIZES)
    },
)
flooding = chapter.sweep(
    "Figs. 1c and 2c",
    {
        (name, disease, start): outbreaks(
            "Figs. 1c and 2c", policy(SAFE, name, disease, LARGEST), LARGEST, start
        )
        for name, disease, start in product(interventions, tried, MARKED_STARTS)
    },
)

# %% tags=["hide-input"]
colours = dict(zip(interventions, [style.COLOURS[i] for i in (0, 1, 3, 2)], strict=True))
markers = dict(zip(interventions, "osD^", strict=True))
dashes = dict.fromkeys(interventions, "-") | {"regular testing": (0, (3, 2))}


def simulated_growth(runs: ct.Outbreaks) -> stats.Estimate:
    infectious = runs.courses.infectious
    return stats.ratio(infectious[:, 4:6].sum(axis=1), infectious[:, 3:5].sum(axis=1))


def immediate_effort(disease: int, c: int) -> stats.Estimate:
    growth, errors = np.transpose(
        [simulated_growth(growing[e, disease, c]) for e in tried[disease]]
    )
    line, covariance = np.polyfit(tried[disease], growth - 1, 1, w=1 / errors, cov="unscaled")
    at = np.array([-line[1] / line[0], 1])
    return stats.Estimate(at[0], np.sqrt(at @ covariance @ at) / abs(line[0]))


def simulated_yield(runs: ct.Outbreaks, disease: int, c: int, start: float) -> stats.Estimate:
    averted = unchecked(disease, c, start) * runs.n_people - runs.infected
    return stats.ratio(averted, runs.quarantined)


needed = {
    (name, disease): np.array([effort_for(1, name, disease, c) for c in GROUP_SIZES])
    for name, disease in product(interventions, diseases)
}
safe_courses = {
    (name, disease, c): ct.course(policy(SAFE, name, disease, c), populations[c], ARRIVALS)
    for name, disease, c in grid
}
yields = {
    (name, d): np.array(
        [averted_per_quarantine(safe_courses[name, d, c], d, c) for c in GROUP_SIZES]
    )
    for name, d in needed
}
tipping = {
    key: ct.critical_initial_fraction(policy(SAFE, *key, LARGEST), populations[LARGEST])
    for key in product(["prompt quarantine", "regular testing"], diseases)
}


def final_sizes(name: str, disease: int, starts: np.ndarray) -> np.ndarray:
    model = policy(SAFE, name, disease, LARGEST)
    return np.array([ct.course(model, populations[LARGEST], x).final_size for x in starts])


floods = {}
for key in needed:
    starts = np.geomspace(1e-5, 1e-2, 25)
    if tipping.get(key):
        starts = np.sort([*starts, *(tipping[key] * np.array([0.9, 0.97, 0.997, 1.003]))])
    floods[key] = starts, final_sizes(*key, starts)


def draw(ax: Axes, name: str, x: object, y: object, marks: tuple | None = None) -> None:
    ax.plot(x, y, color=colours[name], ls=dashes[name], lw=2.2)
    if marks:
        ax.plot(*marks, markers[name], color=colours[name], mfc="white", ms=4.5, clip_on=False)


def add_legend(fig: Figure) -> None:
    key = [
        Line2D([], [], color=colours[n], ls=dashes[n], lw=2.2, marker=markers[n], mfc="white")
        for n in interventions
    ]
    fig.legend(key, interventions, loc="outside upper center", ncols=4, handlelength=2.8)


def three_questions(disease: int) -> tuple[Figure, np.ndarray]:
    fig, (effort, cost, flood) = style.panels(1, 3, height=3.5)
    for name in interventions:
        draw(effort, name, GROUP_SIZES, needed[name, disease])
        found = [
            simulated_yield(arriving[name, disease, c], disease, c, ARRIVALS) for c in populations
        ]
        draw(
            cost, name, GROUP_SIZES, yields[name, disease], (GROUP_SIZES, [y.value for y in found])
        )
        runs = [flooding[name, disease, start] for start in MARKED_STARTS]
        found = [np.median(r.infected) / r.n_people for r in runs]
        draw(flood, name, *floods[name, disease], (MARKED_STARTS, found))
    found = [immediate_effort(disease, c).value for c in GROUP_SIZES]
    effort.plot(GROUP_SIZES, found, ":^", color=colours["backward tracing"], mfc="white", lw=1)
    effort.set(title="Effort needed", ylabel="effort that stops an outbreak", ylim=(0, 1))
    cost.set(title="Infections averted", ylabel="per person quarantined")
    cost.set(yscale="log", ylim=(0.6, 400))
    flood.set(title="Groups of nine", ylabel="share ever infected", xscale="log", ylim=(0, 0.4))
    flood.set(xlabel="first cases per 100,000")
    for ax in (effort, cost):
        ax.set(xlabel="group size", xticks=GROUP_SIZES)
    for ax in (effort, flood):
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    cost.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    flood.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{1e5 * x:,.0f}"))
    flood.xaxis.set_minor_formatter(NullFormatter())
    add_legend(fig)
    return fig, (effort, cost, flood)


def note(ax: Axes, text: str, x: float, y: float, name: str) -> None:
    ax.text(x, y, text, transform=ax.transAxes, color=colours[name], fontsize=8.5, va="center")


# %% [markdown]
# ## A fierce disease

# %% tags=["hide-input"]
fig, (effort, cost, flood) = three_questions(FIERCE)
note(effort, "if immediate", 0.03, 0.5, "backward tracing")
note(effort, "large groups make\nquarantine easy…", 0.06, 0.24, "prompt quarantine")
note(cost, "…but\ncostly…", 0.68, 0.24, "prompt quarantine")
note(flood, "…and it can\ncollapse", 0.04, 0.66, "prompt quarantine")
simulations = f"""Thick lines are exact. Marks are simulations with
    (a) {chapter.size("Figs. 1a and 2a")}, (b) {chapter.size("Figs. 1b and 2b")} and
    (c) {chapter.size("Figs. 1c and 2c")}; (c) shows the median run."""
chapter.figure(
    fig,
    "Fig. 1",
    caption=f"""Four interventions against a disease that would grow twelvefold per step. (a) The
    effort that stops it; the two quarantine models coincide, and the dotted line joins simulations
    of immediate backward tracing. (b) Infections averted per person quarantined by a safe policy,
    when 0.1% of people arrive infected. (c) The final size under the same policies in groups of
    nine, as more arrive. {simulations}""",
    alt="As groups grow, quarantine needs far less effort than tracing, but averts far fewer "
    "infections per person confined. In groups of nine its outbreak size jumps from 2% to over 20% "
    "once a few people in 10,000 arrive infected, while both kinds of tracing rise smoothly.",
)

# %% [markdown]
# **Among pairs**, contact tracing and quarantine need the same effort. Either one removes that
# share of the next generation of spreaders, so it must be $1 - 1/12$. Backward tracing needs less,
# because a report removes the reporter and curbs the infector's other infections too.
#
# **In groups**, quarantine gains the same kind of leverage, and much more of it. A fierce disease
# infects several members of a group at once, and to detect any one of them stops them all. Contact
# tracing works link by link and gains almost nothing. Backward tracing loses: a traced infector's
# group-mates are spared, only to be exposed again by the cases that leaked through.

# %% tags=["hide-input"]
chapter.claim(
    "Figs. 1a and 2a",
    "Among pairs, contact tracing and quarantine need the effort $1 - 1/R_0$, for growth $R_0$.",
    expected=[1 - 1 / d for _, d in product(CHECKED[:2], diseases)],
    measured=[needed[key][0] for key in product(CHECKED[:2], diseases)],
    tolerance=1e-9,
)
chapter.claim(
    "Fig. 1a",
    "Against the fierce disease, quarantine needs 92% among pairs and 36% in groups of nine.",
    expected=[0.92, 0.36],
    measured=needed["prompt quarantine", FIERCE][[0, -1]],
    tolerance=0.005,
)
chapter.claim(
    "Figs. 1a and 2a",
    """For both diseases, each larger group size lowers the effort that quarantine needs, and raises
    that of delayed backward tracing.""",
    measured=[
        sign * np.diff(needed[name, disease])
        for disease in diseases
        for name, sign in [("prompt quarantine", -1), ("backward tracing", 1)]
    ],
    above=0,
)
checked = list(product(CHECKED, diseases, [2, 5, 9]))
growth, errors = np.transpose([simulated_growth(growing[key]) for key in checked])
chapter.claim(
    "Figs. 1a and 2a",
    """At the exact effort, simulated outbreaks neither grow nor shrink, in groups of 2, 5 and 9. We
    allow 0.02 for people already infected or quarantined, and for the early steps' transient.""",
    expected=1,
    measured=growth,
    standard_error=errors,
    allowance=0.02,
)
efforts, errors = np.transpose([immediate_effort(disease, 2) for disease in diseases])
chapter.claim(
    "Figs. 1a and 2a",
    """Among pairs, where immediate backward tracing has an exact theory, the simulated effort
    agrees with it. We allow 0.003 for fitting a straight line.""",
    expected=list(among_pairs.values()),
    measured=efforts,
    standard_error=errors,
    allowance=0.003,
)

# %% [markdown]
# The price of quarantine is in panel (b). A detected case confines up to 24 people, most of them
# healthy, whereas backward tracing confines only cases. In the largest groups, quarantine's return
# falls to about one infection averted for each person confined. Panel (c) shows why: with 0.1% of
# people arriving infected, the safe policy has already collapsed. We come back to that
# [below](#comparison-collapse).
#
# In smaller groups, regular testing returns less than prompt quarantine. Its first cases go
# undetected, and each of the many cases they cause may confine 24 more people.
#
# Compare these returns with one another, and do not take them at face value. A policy that holds
# averts nearly the whole epidemic, so halving the arrivals roughly doubles its return.
#
# Contact tracing never jumps, but neither is it cheap in cases. A spreader still infects their
# contacts, and tracing only stops most of those from spreading in turn. With enough arrivals it
# ends with more cases than a collapsed quarantine.
#
# ## A moderate disease

# %% tags=["hide-input"]
fig, (effort, cost, flood) = three_questions(MODERATE)
note(effort, "if immediate", 0.03, 0.4, "backward tracing")
chapter.figure(
    fig,
    "Fig. 2",
    caption=f"""As Fig. 1 and on the same axes, for a disease that would grow threefold per step.
    {simulations}""",
    alt="For the moderate disease, backward tracing needs least effort in small groups and "
    "averts most infections per person confined. No intervention collapses.",
)

# %% [markdown]
# A moderate disease seldom infects two members of a group at once, so groups matter less.
# Quarantine catches up with backward tracing only in the largest groups, and nothing collapses.
# Contact tracing gains a little from groups: someone who was traced on one link is safe from the
# rest of the group too.

# %% tags=["hide-input"]
chapter.claim(
    "Fig. 2a",
    "Against the moderate disease, groups help contact tracing, and quarantine more.",
    measured=[
        *-np.diff(needed["contact tracing", MODERATE]),
        *np.diff(needed["contact tracing", MODERATE] - needed["prompt quarantine", MODERATE]),
    ],
    above=0,
)
chapter.claim(
    "Figs. 1a and 2a",
    """Backward tracing needs less effort than quarantine against the moderate disease in groups of
    up to 7, and against the fierce one in groups of up to 3. Quarantine needs less in groups of 9,
    and against the fierce disease in groups of 5 and 7 too.""",
    measured=[
        *(needed["prompt quarantine", MODERATE] - needed["backward tracing", MODERATE])[:5],
        *(needed["prompt quarantine", FIERCE] - needed["backward tracing", FIERCE])[:2],
        *(needed["backward tracing", FIERCE] - needed["prompt quarantine", FIERCE])[3:],
        (needed["backward tracing", MODERATE] - needed["prompt quarantine", MODERATE])[-1],
    ],
    above=0,
)
chapter.claim(
    "Figs. 1b and 2b",
    "Of the safe policies, backward tracing always averts most infections per person quarantined.",
    measured=[yields["backward tracing", d] / yields[n, d] for n, d in yields if "back" not in n],
    above=1,
)
exact = np.array([averted_per_quarantine(safe_courses[key], *key[1:]) for key in grid])
found, errors = np.transpose([simulated_yield(arriving[key], *key[1:], ARRIVALS) for key in grid])
chapter.claim(
    "Figs. 1b and 2b",
    """The simulated returns, divided by the exact ones, are 1. We allow 3% for a finite population,
    in which the first cases number only a few hundred.""",
    expected=1,
    measured=found / exact,
    standard_error=errors / exact,
    allowance=0.03,
)
sizes = stats.mean([runs.infected / runs.n_people for runs in flooding.values()])
chapter.claim(
    "Figs. 1c and 2c",
    "The simulated final sizes are the exact ones. We allow 0.002 for finite size.",
    expected=[final_sizes(name, disease, [start])[0] for name, disease, start in flooding],
    measured=sizes.value,
    standard_error=sizes.error,
    allowance=0.002,
)

# %% [markdown]
# ## When the effort falls short
#
# So far every policy was strong enough. Now give all four the same effort of 30%, which stops
# neither disease in any of our populations, and start with 1% of people infected.

# %% tags=["plan", "hide-input"]
SHORT, MANY = 0.3, 0.01
weak = {
    (name, disease, c): interventions[name](transmission(disease, c), SHORT)
    for name, disease, c in product(interventions, tried, GROUP_SIZES)
}
overrun = chapter.sweep(
    "Fig. 3", {key: outbreaks("Fig. 3", model, key[2], MANY) for key, model in weak.items()}
)

# %% tags=["hide-input"]
exact = np.array(
    [
        averted_per_quarantine(ct.course(weak[n, d, c], populations[c], MANY), d, c)
        for n, d, c in grid
    ]
)
found, errors = np.transpose([simulated_yield(overrun[key], *key[1:], MANY) for key in grid])
shape = len(interventions), len(diseases), len(GROUP_SIZES)

fig, axes = style.panels(1, 2, height=3.2, sharey=True)
for name, lines, marks in zip(
    interventions, exact.reshape(shape), found.reshape(shape), strict=True
):
    for ax, line, mark in zip(axes, lines, marks, strict=True):
        draw(ax, name, GROUP_SIZES, line, (GROUP_SIZES, mark))
for ax, label in zip(axes, diseases.values(), strict=True):
    ax.set(title=f"{label} disease", xlabel="group size", xticks=GROUP_SIZES)
axes[0].set(ylabel="averted per person quarantined", ylim=(0, None))
add_legend(fig)
chapter.figure(
    fig,
    "Fig. 3",
    caption=f"""Infections averted per person quarantined at an effort of 30%, from 1% of first
    cases. Lines are exact, and marks are simulations with {chapter.size("Fig. 3")}.""",
    alt="With too little effort, every intervention averts fewer infections per person confined as "
    "groups grow. Against the fierce disease backward tracing averts almost none.",
)
chapter.claim(
    "Fig. 3",
    "An effort of 30% stops neither disease, by any intervention, in any population.",
    measured=list(needed.values()),
    above=SHORT,
)
chapter.claim(
    "Fig. 3",
    """At an effort of 30%, every intervention returns less in groups of nine than among pairs, for
    both diseases.""",
    measured=exact.reshape(shape)[..., -1] / exact.reshape(shape)[..., 0],
    below=1,
)
chapter.claim(
    "Fig. 3",
    "The simulated returns are the exact ones. We allow 0.01 for finite size.",
    expected=exact,
    measured=found,
    standard_error=errors,
    allowance=0.01,
)

# %% [markdown]
# The ranking changes. Backward tracing shields nobody: a person whose infection it averts stays
# susceptible, and a fierce outbreak finds them later. The other three take healthy people out of
# the outbreak's way, which is expensive but lasts, at least in models where quarantine never ends.
#
# (comparison-collapse)=
# ## Why a safe policy collapses
#
# In large groups, quarantine owes its low growth factor to crowds. A spreader infects six or so
# members of a group, and one of them is usually detected. But quarantine itself thins the
# groups. With fewer members to infect, it becomes likelier that none of the new cases is detected,
# and so the growth factor *rises* as the policy is used. If the first wave confines enough people
# to lift it above 1, the outbreak feeds itself.
#
# `ct.critical_initial_fraction` finds the *tipping point*, the share of first cases at which that
# happens.

# %%
safe = policy(SAFE, "prompt quarantine", FIERCE, 9)
tip = ct.critical_initial_fraction(safe, populations[9])
below, above = (ct.course(safe, populations[9], share * tip) for share in (0.9, 1.1))
print(f"The tipping point is {1e5 * tip:.0f} first cases per 100,000 people.")
print(
    f"With 10% fewer, {below.final_size:.1%} are infected; with 10% more, {above.final_size:.1%}."
)

# %% tags=["hide-input"]
fig, (courses, limits) = style.panels(1, 2, height=3.1)
for course, colour, label in [
    (below, style.GREY, "10% fewer"),
    (above, style.COLOURS[1], "10% more"),
]:
    courses.semilogy(course.new_cases, color=colour, label=label, lw=2)
courses.set(
    xlabel="step", ylabel="new cases, as a share of people", xlim=(0, 130), ylim=(1e-6, 0.2)
)
courses.legend(title="first cases, against\nthe tipping point", loc="upper left", alignment="left")

growths, tips = list(range(6, 16)), {}
for c, colour, marker in zip([5, 7, 9], style.shades(3), style.MARKERS, strict=False):
    models = [policy(SAFE, "prompt quarantine", growth, c) for growth in growths]
    tips[c] = [ct.critical_initial_fraction(model, populations[c]) or np.nan for model in models]
    limits.plot(
        growths, 1e5 * np.array(tips[c]), marker=marker, color=colour, label=f"groups of {c}"
    )
limits.set(xlabel="growth of the unchecked disease", xticks=growths)
limits.set(ylabel="tipping point, per 100,000", ylim=(0, None))
limits.legend()
chapter.figure(
    fig,
    "Fig. 4",
    caption="""The collapse of prompt quarantine, by the exact theory. (a) Two courses of the fierce
    disease in groups of nine, on either side of the tipping point. (b) The share of first cases
    that tips a safe policy. Where a mark is missing, the final size never jumps.""",
    alt="Two outbreaks start almost alike; one fades, and the other lingers and then explodes. The "
    "tipping point exists only for fast diseases in large groups, and falls for faster ones.",
)
chapter.claim(
    "Figs. 1c and 4a",
    "In groups of nine, both quarantine policies tip when 1 to 5 people in 10,000 arrive infected.",
    measured=[tipping["prompt quarantine", FIERCE], tipping["regular testing", FIERCE]],
    above=1e-4,
    below=5e-4,
)
chapter.claim(
    "Fig. 1c",
    "Regular testing tips at fewer first cases than prompt quarantine.",
    measured=tipping["regular testing", FIERCE],
    below=tipping["prompt quarantine", FIERCE],
)
chapter.claim(
    "Fig. 4a",
    "From 10% below the tipping point to 10% above, the final size grows more than fivefold.",
    measured=above.final_size / below.final_size,
    above=5,
)
per_arrival = {key: sizes / starts for key, (starts, sizes) in floods.items()}
chapter.claim(
    "Figs. 1c and 2c",
    """Under either kind of tracing, and under every policy against the moderate disease, there
    is no jump: the cases per arrival fall steadily as more arrive.""",
    measured=[np.diff(y) for (n, d), y in per_arrival.items() if "tracing" in n or d == MODERATE],
    below=0,
)
chapter.claim(
    "Fig. 4b",
    "In groups of 7 and 9, the faster the disease, the fewer first cases tip the policy.",
    measured=np.concatenate([np.diff(np.log(tips[c])[np.isfinite(tips[c])]) for c in (7, 9)]),
    below=0,
)

# %% [markdown]
# Regular testing tips sooner than prompt quarantine, because none of its first cases is detected.
# Neither policy shows any sign of trouble in a small outbreak: its growth factor is 0.8 in both.
#
# ## What the models leave out
#
# These results compare four mechanisms, not four public-health programmes.
#
# - **Efforts are not costs.** Tracing 30% of contacts, detecting 30% of cases and persuading 30% to
#   report are different tasks. No model has a limit on tests or tracers, which would be a second
#   way to collapse.
# - **Action is instant and obeyed.** A detected case infects nobody, tests make no errors, and
#   quarantine is complete and lasts as long as the outbreak. That flatters all four.
# - **The count of people quarantined is crude.** It includes cases who isolate, and gives no weight
#   to how long anyone is confined.
# - **Everyone is alike.** There are no ages, no superspreaders and no immunity at the start. A case
#   is infectious for exactly one step. Groups never change, and overlap only by chance.
# - **Some numbers are our choice**, above all the two further parameters of backward tracing. A
#   larger leak moves its curve towards that of isolation alone, $1 - 1/R_0$ among pairs.
#
# ## Exercises
#
# ```{admonition} Exercise 1
# :class: exercise
# How much margin does prompt quarantine need in groups of nine, if it is to withstand the fierce
# disease arriving in one person in 1,000? Try growth factors from 0.8 down to 0.4.
# ```

# %% tags=["solution"]
for growth in (0.8, 0.7, 0.6, 0.5, 0.4):
    model = policy(growth, "prompt quarantine", FIERCE, 9)
    size = ct.course(model, populations[9], ARRIVALS).final_size
    print(f"growth {growth}: detection {model.detection:.0%}, final size {size:.1%}")

# %% [markdown]
# ```{admonition} Exercise 2
# :class: exercise
# Real people have groups of several sizes. Give everyone two groups of nine and eight pairs, which
# is again 24 contacts. Does quarantine keep its advantage against the fierce disease?
# ```

# %% tags=["solution"]
# Little of it: the disease survives on the pairs, where one detection stops only one case.
mixed = ct.Population(9, 2) + ct.Population(2, 8)
p = brentq(lambda p: ct.reproduction_number(ct.ContactTracing(p, 0), mixed) - FIERCE, 0, 1)
print(
    "detection needed:", np.round(ct.thresholds(ct.PromptQuarantine(p, 0), mixed, "detection"), 2)
)
