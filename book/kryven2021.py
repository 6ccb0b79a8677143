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
# # Tracing the infector
#
# Someone who falls ill can often say who infected them. That person may still be infecting others,
# and the more people they infect, the likelier it is that one of them will point back.
# {cite:t}`kryven2021` ask whether such *backward* tracing works best where some people, the *hubs*,
# have very many contacts, as earlier studies had found, and whether triangles help it. Figures 1–8
# and Table 1 keep the paper's numbers; Figs. 9 and 10 and Tables 2–5 are ours. "Eq. 7" means the
# paper's equation; a number in brackets means one on this page.
#
# ```{admonition} Findings
# :class: important
# - **Hubs do not always help.** This contrast with earlier studies is the paper's main point, and
#   it reproduces: at its parameters, a power-law network gains more from the intervention than a
#   regular one at low and high transmission, and less in between ([Fig. 5](#kryven2021-fig-5)). So
#   does its finding that triangles can raise or lower the gain ([Fig. 7](#kryven2021-fig-7)).
# - **Immediate tracing gives even a power-law network a threshold**, and any delay takes it away.
#   This is the paper's too, and both of its formulas for the threshold are exact
#   ([Fig. 3](#kryven2021-fig-3), [Fig. 4](#kryven2021-fig-4)).
# - **The contrast does not need a delay.** The paper puts it down to the delay in its tracing, but
#   we find it with immediate tracing too. At its parameters, the explanation does hold for what
#   tracing adds to isolation ([Fig. 10](#kryven2021-fig-10)).
# - **The formulas for the outbreak size are approximations.** On three networks, we find them close
#   at the paper's mild tracing, except near a threshold and on triangles. They are far off at our
#   strong tracing, where the *size* of a large outbreak and its *probability* also part
#   ([Fig. 9](#kryven2021-fig-9), [Table 3](#kryven2021-table-3)).
# - **At the paper's parameters, isolation does more than tracing.** In the six cases of our
#   [Table 4](#kryven2021-table-4), tracing provides less than a fifth of the "effectiveness".
# ```
#
# We [list at the end](#kryven2021-differences) where the paper and we part.

# %% tags=["parameters"]
scale = "quick"
seed = 0
figures = ""  # at paper scale, only these, such as "3,9"

# %% tags=["plan", "hide-input"]
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.optimize import bisect, brentq, minimize_scalar

import cliquetrace as ct
from cliquetrace.book import Chapter, stats, style
from cliquetrace.papers import kryven2021 as paper

chapter = Chapter("kryven2021", scale=scale, seed=seed, figures=figures)
LARGE_NETWORKS = "Figs. 5–7, 10 (large)"
chapter.set_sizes(
    {
        "Fig. 2": {"runs": (20_000, 200_000, "ours")},
        "Fig. 3": {
            "people": (40_000, 1_000_000, "ours"),
            "networks": (100, 100, "ours"),
            "runs": (5_000, 40_000, "ours"),
        },
        "Figs. 5–7": {"people": (10_000, 10_000), "networks": (100, 100)},
        LARGE_NETWORKS: {"people": (150_000, 1_000_000, "ours"), "networks": (20, 40, "ours")},
        "Table 2": {
            "people": (500_000, 2_000_000, "ours"),
            "networks": (2, 10, "ours"),
            "runs": (8_000, 60_000, "ours"),
        },
        "Fig. 9": {
            "people": (100_000, 1_000_000, "ours"),
            "networks": (20, 40, "ours"),
            "runs": (3_000, 20_000, "ours"),
        },
    }
)

# %% [markdown]
# ## The model
#
# **The network** is a configuration model: each person draws a number of contacts $D$, their
# *degree*, and the ends of the contacts are paired at random. Write $g(x) = \mathbb{E}[x^D]$ for
# the generating function of the degree. Someone whom we reach along a contact has more contacts
# than average, and the number $N$ of their *further* contacts has the generating function
# (rule 4 of the [primer](#primer-generating-functions))
#
# $$
# g_1(x) = \frac{g'(x)}{\mathbb{E}[D]}, \qquad
# \mathbb{E}[N] = g_1'(1) = \frac{\mathbb{E}[D(D-1)]}{\mathbb{E}[D]}.
# $$
#
# **The disease** crosses each contact with probability $\pi$, so that without intervention each
# case causes $R_0 = \pi g_1'(1)$ more. A large network of this kind has almost no short loops, and
# the early outbreak is a tree.
#
# **The intervention** prunes that tree in three stages ([Fig. 1](#kryven2021-fig-1)).
#
# 1. A case stays *silent* with probability $p_s$. Otherwise they *report*, isolate, and infect
#    nobody.
# 2. A case who reports traces their infector with probability $p_t$.
# 3. A traced infector is quarantined, but perhaps too late: each of their infections still
#    happens with probability $\delta$, the *leak*.
#
# So each *would-be case*, a contact whom the disease would reach, traces the infector with
# probability
#
# $$
# a = (1 - p_s)\,p_t .
# $$ (kryven2021-a)

# %% tags=["hide-input"]
place = {0: (0, 3), 1: (-1.6, 2), 2: (1.2, 2), 3: (-2.2, 1), 4: (-1.1, 1), 5: (0.1, 1)}
place |= {6: (1.2, 1), 7: (2.3, 1), 8: (-2.2, 0), 9: (-1.1, 0), 10: (0.8, 0), 11: (1.6, 0)}
place |= {12: (2.4, 0), 13: (-0.1, 0)}
infector = {1: 0, 2: 0, 3: 1, 4: 1, 5: 2, 6: 2, 7: 2, 8: 3, 9: 4, 10: 6, 11: 6, 12: 7, 13: 5}
reporters = {3, 5}
stages = {"Would-be cases": set(), "Reports and tracing": {8, 13}, "Leak": {8, 13, 6, 10, 11}}
SILENT, REPORTS, TRACED = style.STATE["infectious"], style.COLOURS[2], style.STATE["quarantined"]

fig, axes = style.panels(1, 3, height=2.7)
for stage, (ax, (title, spared)) in enumerate(zip(axes, stages.items(), strict=True)):
    for case, source in infector.items():
        line = {"color": "#BBBBBB", "ls": ":"} if case in spared else {"color": style.INK}
        ax.plot(*zip(place[source], place[case], strict=True), lw=1.1, **line)
    for case, point in place.items():
        colour = "white" if case in spared else REPORTS if case in reporters else SILENT
        colour = TRACED if stage == 2 and case == 2 else colour
        edge = "#BBBBBB" if case in spared else style.INK
        ax.plot(*point, "s" if case in reporters else "o", ms=11, mfc=colour, mec=edge)
    if stage > 0:
        arrow = {"arrowstyle": "-|>", "color": style.COLOURS[0], "lw": 1.8, "shrinkA": 7}
        arrow |= {"shrinkB": 7, "connectionstyle": "arc3,rad=-0.45"}
        ax.annotate("", place[2], place[5], arrowprops=arrow)
    ax.set(title=title, xlim=(-2.7, 2.9), ylim=(-0.3, 3.3))
    ax.axis("off")
key = [
    Line2D([], [], ls="", marker=marker, ms=9, mfc=colour, mec=edge, label=label)
    for label, marker, colour, edge in [
        ("silent case", "o", SILENT, style.INK),
        ("case who reports", "s", REPORTS, style.INK),
        ("traced infector", "o", TRACED, style.INK),
        ("infection averted", "o", "white", "#BBBBBB"),
    ]
]
fig.legend(handles=key, loc="outside lower center", ncols=4)
chapter.figure(
    fig,
    "Fig. 1",
    schematic=True,
    caption=r"""The three stages. (a) The tree of infections if nothing were done; two cases will
    report. (b) Those two infect nobody, and one of them traces their infector (arrow). (c) Each
    infection by the traced person is removed with probability $1-\delta$, with its offspring.""",
    alt="Three copies of an infection tree, pruned first below the cases who report and then below "
    "an infector whom one of them has traced.",
)

# %% [markdown]
# The paper defines the process on the tree and does not describe its simulation. On a network with
# loops we need two more rules, and these are ours. Whether a person reports is drawn once. And the
# silent cases of a step act together, on everyone who was susceptible when the step began; someone
# whose infection is averted stays susceptible.
#
# Here are the paper's parameters in the library's words, and its five networks. The power laws
# have $\mathbb{P}(D = k) \propto k^{-2.65}$ with no cut-off, so $\mathbb{E}[D^2]$ is infinite. In
# a *regular* network everybody has the same degree. The last three networks are for the section on
# triangles.


# %% tags=["plan"]
def tracing(pi: float, p_s: float, p_t: float, delta: float | None) -> ct.BackwardTracing:
    return ct.BackwardTracing(transmission=pi, reporting=1 - p_s, tracing=p_t, leak=delta)


MILD = (0.8, 0.6, 0.9)  # p_s, p_t and delta of the paper's Figs. 5-7
STRONG = (0.7, 0.9, 0.2)  # ours, for a harder test

networks = {
    "regular": ct.Population(group_size=2, memberships=4),
    "power law": ct.Population(group_size=2, memberships=ct.power_law(2.65, 2)),
    "regular triangles": ct.Population(group_size=3, memberships=2),
    "power-law edges": ct.Population(group_size=2, memberships=2 * ct.power_law(2.65, 1)),
    "power-law triangles": ct.Population(group_size=3, memberships=ct.power_law(2.65, 1)),
}
regular, power_law = networks["regular"], networks["power law"]

# %% tags=["hide-input"]
chapter.claim(
    "Sec. 2",
    "The five networks have the mean degrees that the captions print: 4, 4, 4, 3.4 and 2 × 1.7.",
    expected=[4, 4, 4, 3.4, 3.4],
    measured=[population.mean_contacts for population in networks.values()],
    tolerance=0.05,
    source="Figs. 5 and 6, captions",
)

# %% [markdown]
# ## How much leaks?
#
# ### Immediate tracing
#
# Suppose that an infector meets their would-be cases in random order, and stops at the first who
# traces. Pick one contact who does not trace. If $d$ others do, the picked one is infected when
# they come first among those $d + 1$, which has probability $1/(d+1)$. This is the paper's urn,
# with the tracers as red balls.
#
# The paper takes $d$ to be binomial with parameters $k$ and $a$, where $k$ is the number of
# would-be cases, and averages over it. Write $1/(d+1) = \int_0^1 y^d\,dy$ and use
# $\mathbb{E}[y^d] = (1 - a + ay)^k$:
#
# $$
# \delta_k = \mathbb{E}\Big[\frac{1}{d+1}\Big] = \int_0^1 (1 - a + ay)^k\,dy
# = \frac{1 - (1-a)^{k+1}}{a\,(k+1)} .
# $$ (kryven2021-delta)
#
# That is Eq. 1, which the paper uses as the share of the $k$ who are infected. But only the $k - 1$
# others can come before the picked contact, so that share is $\delta_{k-1}$. With $k = 3$ and
# $a = 0.45$ it is 0.617, where Eq. 1 gives 0.505. The paper's thresholds do not depend on this.
#
# For large $k$ both tend to $1/(ak)$, which is Eq. 2. A hub with $k$ would-be cases therefore
# infects about $k\delta_k \approx 1/a$ people, *however large $k$ is*.
#
# ### Tracing with a delay
#
# Now let each would-be infection happen after an exponential waiting time of rate $\lambda$, and
# let tracing take a time $T$. An exponential clock has no memory. So each infection that was still
# to come when the first tracer was infected, a share $1 - \delta_k$, outlasts the delay with
# probability $e^{-\lambda T}$, and only then is it averted. This gives Eq. 5:
#
# $$
# \delta_k(T) = 1 - e^{-\lambda T}\,(1 - \delta_k) .
# $$ (kryven2021-delta-delayed)
#
# For large $k$ it tends to $1 - e^{-\lambda T}$ and not to zero: a hub keeps a fixed *share* of
# their infections. That is why the paper models delay by a constant leak $\delta$.
#
# We can check both formulas with an urn of clocks, and Eq. 1 with outbreaks on a star.


# %%
def urn(k: int, a: float, delay: float, runs: int, rng: np.random.Generator) -> float:
    """How often one of k would-be cases is infected before tracing by the others takes effect."""
    clocks = rng.exponential(size=(runs, k - 1))
    traces = rng.random((runs, k - 1)) < a
    first_tracer = clocks.min(axis=1, where=traces, initial=np.inf)
    return float(np.mean(rng.exponential(size=runs) < first_tracer + delay))


# %% tags=["plan", "hide-input"]
size = chapter.size("Fig. 2")
pairs = [(0.9, 0.3), (0.8, 0.6), (0.5, 0.9)]
ks = np.array([1, 3, 6, 10, 20, 30, 40, 50])
stars = chapter.sweep(
    "Fig. 2",
    {
        k: ct.Experiment(
            tracing(1, 0.5, 0.9, None),
            ct.Network.from_edges([(0, leaf) for leaf in range(1, k + 1)]),
            runs=size.runs,
            first_cases=[0],
        )
        for k in (3, 50, 500)
    },
)

# %% tags=["hide-input"]
rng, every_k = chapter.rng("urn"), np.arange(1, 51)
fig, ax = style.panels(height=3.3)
drawn, shifted = [], []
for (p_s, p_t), colour, marker in zip(pairs, style.COLOURS, style.MARKERS, strict=False):
    for delay, line, face in [(0, "-", colour), (1, ":", "white")]:
        drawn.append([urn(k, (1 - p_s) * p_t, delay, size.runs, rng) for k in ks])
        shifted.append(paper.delta_delayed(ks - 1, p_s, p_t, delay))
        ax.plot(every_k, paper.delta_delayed(every_k, p_s, p_t, delay), line, color=colour)
        label = None if delay else f"$p_s={p_s}$, $p_t={p_t}$"
        ax.plot(ks, drawn[-1], marker, color=colour, mfc=face, label=label)
ax.axhline(1 - np.exp(-1), color=style.GREY, lw=0.8)
ax.text(51, 1 - np.exp(-1), r" $1-e^{-\lambda T}$", color=style.GREY, va="center")
ax.set(xlabel="would-be cases $k$", ylabel=r"leak $\delta_k$", xlim=(0, 51), ylim=(0, 1.04))
fig.legend(loc="outside upper center", ncols=3)
chapter.figure(
    fig,
    "Fig. 2",
    caption=rf"""The leak under immediate tracing (Eq. 1, solid) and with a delay $\lambda T = 1$
    (Eq. 5, dotted). Marks are the simulated urn, with {size}. They lie one step to the right of the
    curves, which shows at small $k$. The values of $p_s$ and $p_t$ are ours.""",
    alt="The leak falls with the number of would-be cases: towards zero under immediate tracing, "
    "and towards 0.63 with a delay.",
)
chapter.claim(
    "Fig. 2",
    "With $k - 1$ in place of $k$, Eqs. 1 and 5 give the leak of the simulated urn.",
    expected=shifted,
    measured=drawn,
    standard_error=stats.binomial_error(shifted, size.runs),
    source="ours",
)
reached = {k: stats.mean(runs.infected[runs.spreaders > 0] - 1) for k, runs in stars.items()}
chapter.claim(
    "Eq. 1",
    r"""In simulated outbreaks with $a = 0.45$, a silent case infects the share $\delta_2$ of their
    3 would-be cases.""",
    expected=paper.delta_immediate(2, 0.5, 0.9),
    measured=reached[3].value / 3,
    standard_error=reached[3].error / 3,
    by_formula=paper.delta_immediate(3, 0.5, 0.9),
    source="Eq. 1",
)
chapter.claim(
    "Eq. 2",
    "In those outbreaks a hub infects $1/a$ people, whether they have 50 would-be cases or 500.",
    expected=[k * paper.delta_asymptote(k, 0.5, 0.9) for k in (50, 500)],
    measured=[reached[k].value for k in (50, 500)],
    standard_error=[reached[k].error for k in (50, 500)],
    source="Eq. 2",
)
chapter.claim(
    "Eq. 5",
    r"""With a delay, a hub keeps the share $1 - e^{-\lambda T}$: here in an urn of 500. We allow
    0.002, since 500 is finite.""",
    expected=1 - np.exp(-1),
    measured=urn(500, 0.45, 1, 5000, rng),
    standard_error=stats.binomial_error(1 - np.exp(-1), 5000),
    allowance=0.002,
    source="Sec. 2.3, after Eq. 5",
)

# %% [markdown]
# ## The threshold
#
# Only silent cases carry the outbreak on. It can become large if each of them causes, on average,
# more than one more. Call that average $R$. The paper's Appendices A and B find it by counting a
# case's contacts in stages.

# %% tags=["hide-input"]
chapter.table(
    "Table 1",
    ["Here", "Paper", "Counts", "Distribution"],
    [
        ["$N$", "$N_t$", "further contacts", "generating function $g_1$"],
        ["$k$", r"$N_t^{(\pi)}$", "would-be cases among them", r"binomial $(N, \pi)$"],
        ["$r$", "$R$", "those of them who report", "binomial $(k, 1-p_s)$"],
        ["$d$", "$R_t$", "those of them who trace", "binomial $(r, p_t)$"],
        ["", "$N_f$", "silent cases who are infected after all", "mean $R$"],
    ],
    caption="""The counts for one silent case who was reached along a contact. The paper's $R$ is a
    count, whereas ours is the reproduction number.""",
    schematic=True,
)

# %% [markdown]
# ### Immediate tracing (Appendix A)
#
# Each of the $k - r$ silent would-be cases is infected with probability $1/(d+1)$, so we want the
# mean of $(k-r)/(d+1)$. Take the $N$ contacts one at a time. Each is a silent would-be case with
# probability $\pi p_s$. Each of the other $N - 1$ is a tracer with probability $\pi a$, so
# {eq}`kryven2021-delta` applies with $N - 1$ for $k$ and $\pi a$ for $a$:
#
# $$
# N \pi p_s\,\frac{1 - (1 - \pi a)^N}{\pi a N} = \frac{p_s}{a}\,\big[1 - (1 - \pi a)^N\big].
# $$
#
# The average of $x^N$ is $g_1(x)$, and therefore
#
# $$
# R = \frac{p_s}{a}\,\big[1 - g_1(1 - \pi a)\big].
# $$ (kryven2021-immediate)
#
# The condition $R > 1$ is Eq. 3, and $R = 1$ is Eq. 4 for the critical value $\pi_c$:
# $g_1(1 - \pi_c a) = 1 - a/p_s$. No second moment appears. $R$ rises continuously from 0, so
# $\pi_c > 0$ for every degree distribution as long as $a > 0$.
#
# ### Tracing with a delay (Appendix B)
#
# Again a contact is a silent would-be case with probability $\pi p_s$. Their infection happens if
# it would leak, with probability $\delta$. Failing that, it needs none of the other $N - 1$
# contacts to trace, which has probability $(1 - \pi a)^{N-1}$. The average of $N x^{N-1}$ is
# $g_1'(x)$, so
#
# $$
# R = \pi p_s\,\big[\delta\, g_1'(1) + (1 - \delta)\, g_1'(1 - \pi a)\big].
# $$ (kryven2021-delayed)
#
# Since $g_1' = g''/\mathbb{E}[D]$, multiplying $R = 1$ by $\mathbb{E}[D]/(\pi_c p_s)$ gives Eq. 6:
#
# $$
# (1-\delta)\,g''(1 - \pi_c a) + \delta\,\mathbb{E}[D(D-1)] = \frac{\mathbb{E}[D]}{\pi_c p_s}.
# $$
#
# The second moment is back. If it diverges, any leak makes $R$ infinite and $\pi_c = 0$.
#
# We took a shorter road than the paper, so let sympy take the long one, and sum over all the counts
# of Table 1.

# %%
pi, ps, pt, delta, u, v, w = sp.symbols("pi p_s p_t delta u v w", positive=True)
a = (1 - ps) * pt


def binomial(n: int, p: sp.Expr) -> list[tuple[int, sp.Expr]]:
    return [(j, sp.binomial(n, j) * p**j * (1 - p) ** (n - j)) for j in range(n + 1)]


def mean_offspring(N: int, infected_share: Callable[[int], sp.Expr]) -> sp.Expr:
    return sum(
        P_k * P_r * P_d * (k - r) * infected_share(d)
        for k, P_k in binomial(N, pi)
        for r, P_r in binomial(k, 1 - ps)
        for d, P_d in binomial(r, pt)
    )


residuals = []
for N in range(1, 5):
    immediate = mean_offspring(N, lambda d: sp.Rational(1, d + 1))
    delayed = mean_offspring(N, lambda d: delta if d else 1)
    residuals.append(a * immediate - ps * (1 - (1 - pi * a) ** N))
    residuals.append(delayed - pi * ps * N * (delta + (1 - delta) * (1 - pi * a) ** (N - 1)))

chapter.claim(
    "Eqs. 4 and 6",
    "Summing over every outcome for up to four contacts gives both formulas for $R$.",
    expected=True,
    measured=all(sp.expand(residual) == 0 for residual in residuals),
    source="Appendices A and B",
)

# %% [markdown]
# To test a threshold by simulation, we start 100 cases in a large network and count the silent
# cases of the second step for each one of the first. At the threshold the ratio must be 1. For this
# test alone we cut the power law at degree 200, and apply Eq. 4 to the cut law, since a sampled
# network would lack the largest hubs anyway.


# %% tags=["plan"]
def growth_experiment(
    model: ct.BackwardTracing, population: ct.Population, item: str
) -> ct.Experiment:
    size = chapter.size(item)
    options = {"first_cases": 100, "stop_at": 501, "record": True}
    return ct.Experiment(model, population, size.people, size.runs, size.networks, **options)


def simulated_growth(runs: ct.Outbreaks) -> stats.Estimate:
    # Batches of neighbouring runs, so that the error includes differences between networks.
    first, second = runs.courses.infectious[:, 1:3].reshape(100, -1, 2).sum(axis=1).T
    return stats.ratio(second, first)


at_threshold = chapter.sweep(
    "Fig. 3",
    [
        growth_experiment(
            tracing(paper.critical_immediate(population, 0.8, 0.6), 0.8, 0.6, None),
            population,
            "Fig. 3",
        )
        for population in (ct.Population(2, ct.power_law(2.65, 2, high=200)), regular)
    ],
)

# %% tags=["hide-input"]
tracing_grid = [0.1, 0.3, 0.5, 0.7, 0.9]


def draw_thresholds(ax: Axes, critical: Callable[[float, float], float]) -> None:
    for p_t, colour in zip(tracing_grid, style.shades(5), strict=True):
        # The curve starts where the threshold enters the range of pi.
        edge = bisect(lambda p_s, p_t=p_t: (critical(p_s, p_t) > 1) - 0.5, 0.05, 1, xtol=1e-3)
        silent = edge + (1 - edge) * np.linspace(0, 1, 26)[1:] ** 1.5
        curve = [critical(p_s, p_t) for p_s in silent]
        ax.plot([edge, *silent], [1, *curve], color=colour, label=f"{p_t}")
    ax.set(xlabel="chance of staying silent $p_s$", xlim=(0.3, 1), ylim=(0, 1))


fig, axes = style.panels(1, 2, sharey=True)
for ax, name in zip(axes, ["power law", "regular"], strict=True):
    draw_thresholds(ax, lambda *p, name=name: paper.critical_immediate(networks[name], *p))
    ax.set_title(name)
axes[0].set_ylabel(r"threshold $\pi_c$")
axes[1].legend(title="$p_t$", loc="lower left", ncols=5, columnspacing=0.8, handlelength=1.2)
chapter.figure(
    fig,
    "Fig. 3",
    caption=r"""The threshold under immediate tracing (Eq. 4) on (a) the power law and (b) the
    regular graph, both of mean degree 4. Large outbreaks occur above a curve. Without reports, at
    $p_s = 1$, the thresholds are 0 and 1/3. The values of $p_t$ are ours.""",
    alt="On both networks the threshold rises as more cases report or trace. On the power law it "
    "is positive except when nobody reports.",
)
settings = list(product([0.6, 0.8, 0.95], [0.1, 0.5, 0.9]))
chapter.claim(
    "Fig. 3a",
    "Immediate tracing gives the power law a positive threshold, even if few report or trace.",
    measured=[paper.critical_immediate(power_law, *p) for p in settings],
    above=0,
    source="Sec. 2.2",
)
surface = np.reshape([paper.critical_immediate(regular, *p) for p in settings], (3, 3))
chapter.claim(
    "Fig. 3b",
    "The regular graph's threshold rises as $p_s$ falls, and as $p_t$ rises.",
    measured=[*-np.diff(surface, axis=0).ravel(), *np.diff(surface, axis=1).ravel()],
    above=0,
    source="Sec. 2.2",
)
chapter.claim(
    "Fig. 3",
    "At the threshold of Eq. 4, the library's exact growth factor is 1 on both networks.",
    expected=1,
    measured=[
        ct.reproduction_number(tracing(paper.critical_immediate(n, 0.8, p_t), 0.8, p_t, None), n)
        for n, p_t in product([power_law, regular], tracing_grid)
    ],
    tolerance=1e-9,
    source="ours",
)
growth = [simulated_growth(runs) for runs in at_threshold]
chapter.claim(
    "Fig. 3",
    f"""At the threshold of Eq. 4 for $p_s = 0.8$ and $p_t = 0.6$, the simulated growth factor is
    1, with {chapter.size("Fig. 3")}. We allow 0.015 for contacts who are already infected.""",
    expected=1,
    measured=[g.value for g in growth],
    standard_error=[g.error for g in growth],
    allowance=0.015,
    source="Eq. 4",
)

# %% tags=["hide-input"]
fig, ax = style.panels(height=3.2)
draw_thresholds(ax, lambda *p: paper.critical_delayed(regular, *p, 0.9))
ax.set(ylabel=r"threshold $\pi_c$", ylim=(0.3, 1))
ax.legend(title="$p_t$", loc="upper right", ncols=5)
chapter.figure(
    fig,
    "Fig. 4",
    caption=r"""The threshold under delayed tracing (Eq. 6) on the regular graph, with
    $\delta = 0.9$. The five curves lie close: at this leak, how many report matters more. On the
    power law every curve would lie at zero.""",
    alt="Five nearly identical curves fall from 1 to one third as more cases stay silent.",
)


def sensitivity(p_s: float, p_t: float, leak: float, step: float = 1e-5) -> float:
    """How much more a change of p_s moves the threshold than the same change of p_t."""
    base = paper.critical_delayed(regular, p_s, p_t, leak)
    by_reports = paper.critical_delayed(regular, p_s - step, p_t, leak) - base
    return by_reports / (paper.critical_delayed(regular, p_s, p_t + step, leak) - base)


chapter.claim(
    "Fig. 4",
    r"""The threshold is sensitive to $p_s$ and barely to $p_t$, by which we mean a ratio of slopes
    above 10, for $p_s$ from 0.6 to 0.95 and $p_t$ from 0.1 to 0.9.""",
    measured=[sensitivity(*p, 0.9) for p in settings],
    above=10,
    source="Sec. 2.3",
)
chapter.claim(
    "Fig. 4",
    "At the threshold of Eq. 6, the library's exact growth factor is 1.",
    expected=1,
    measured=[
        ct.reproduction_number(tracing(paper.critical_delayed(regular, *p, 0.9), *p, 0.9), regular)
        for p in settings
    ],
    tolerance=1e-9,
    source="ours",
)
chapter.claim(
    "Fig. 4",
    "With a delay the power law has no threshold, by Eq. 6 and by the library, even at a 1% leak.",
    expected=[0, 0],
    measured=[
        paper.critical_delayed(power_law, 0.5, 0.9, 0.01),
        *ct.thresholds(tracing(1, 0.5, 0.9, 0.01), power_law, "transmission"),
    ],
    source="Sec. 2.3",
)
chapter.claim(
    "Figs. 3b and 4",
    "Immediate tracing raises the regular graph's threshold further than a leak of 0.9 does.",
    measured=[
        paper.critical_immediate(regular, *p) - paper.critical_delayed(regular, *p, 0.9)
        for p in settings
    ],
    above=0,
    source="Sec. 2.3",
)

# %% [markdown]
# ## The size of a large outbreak
#
# From here on the leak is a constant $\delta$. The paper's size $S$ is the share of all people who
# are infected in a large outbreak *and stay silent*. We first follow its Appendix C as printed, and
# come back to its weak points [below](#kryven2021-settled).
#
# Let $w = 1 - a$ be the chance that one contact does not trace. A silent case with $N$ further
# contacts is then untraced with probability $w^N$ (Eq. 14) and keeps them all. Otherwise each is
# kept with probability $\delta$. The number kept has the generating function
#
# $$
# w^N x^N + (1 - w^N)\,(1 - \delta + \delta x)^N .
# $$
#
# Average over $N$, and add the cases who report and keep nobody. This is Eq. 15:
#
# $$
# H(x) = 1 - p_s + p_s\big[g_1(wx) + g_1(1 - \delta + \delta x)
#   - g_1\big(w(1 - \delta + \delta x)\big)\big].
# $$
#
# Let $u$ be the chance that infecting a contact does not lead to a large outbreak. Each kept
# contact is infected with probability $\pi$, so it is harmless with probability $1 - \pi + \pi u$.
# Hence $u$ is the smallest solution of the first equation below. A random person counts towards $S$
# if they are silent and not all their contacts are harmless, which gives Eq. 7:
#
# $$
# u = H(1 - \pi + \pi u), \qquad S = p_s - p_s\, g(1 - \pi + \pi u).
# $$ (kryven2021-size)
#
# The *effectiveness* of the intervention (Eq. 8) is the size when nobody reports, less the size
# with it: $\mathrm{eff} = S|_{p_s = 1} - S$.
#
# We simulate one outbreak on each network. Starting from 50 first cases makes a large outbreak all
# but certain where one is possible, so that no run need be discarded. The power laws have the
# paper's 10,000 people. Among so few, 50 cases would round off a threshold, so the regular networks
# are larger. We also draw the exact size from the same 50, which `ct.course` gives; the
# [exact-results chapter](#exact-backward) derives it.
#
# A network of 10,000 lacks the largest hubs of its law, which lowers the sizes a little. For a
# sharp test of the theory, we therefore also run large networks whose power laws end at 100.

# %% tags=["plan"]
small, large = chapter.size("Figs. 5–7"), chapter.size(LARGE_NETWORKS)
marks = np.sort([*np.arange(1, 21) / 20, 0.42, 0.525])  # the last two lie at the peaks
FIRST_CASES = 50
NOTHING, IMMEDIATE = (1, 0, 1), (0.8, 0.6, None)  # at p_s = 1 nobody reports
policies = {name: [NOTHING, MILD] for name in networks}
policies["regular"] = policies["power law"] = [NOTHING, MILD, IMMEDIATE]
cut = {
    "power law": ct.Population(2, ct.power_law(2.65, 2, high=100)),
    "power-law edges": ct.Population(2, 2 * ct.power_law(2.65, 1, high=100)),
    "power-law triangles": ct.Population(3, ct.power_law(2.65, 1, high=100)),
}


def one_on_each(item: str, populations: dict, values: list, **start: float) -> dict:
    size = chapter.size(item)
    return {
        (name, policy, x): ct.Experiment(
            tracing(x, *policy), population, size.people, size.networks, size.networks, **start
        )
        for name, population in populations.items()
        for policy, x in product(policies[name], values)
    }


outbreaks = {}
for item, kind in [("Figs. 5–7", "power"), (LARGE_NETWORKS, "regular")]:
    chosen = {name: population for name, population in networks.items() if kind in name}
    plan = one_on_each(item, chosen, marks, first_cases=FIRST_CASES)
    outbreaks |= chapter.sweep(item, plan) or {}
CUT_START = 0.005
plan = one_on_each(LARGE_NETWORKS, cut, [0.2, 0.5, 0.8], initial_fraction=CUT_START)
on_cut_laws = chapter.sweep(LARGE_NETWORKS, plan)


def exact_size(model: ct.BackwardTracing, population: ct.Population, start: float) -> float:
    """The paper's S: the silent ones among the first cases, and every later spreader."""
    if model.reporting == 0:  # the same outbreak, by a quicker theory
        return ct.course(ct.ContactTracing(model.transmission, 0), population, start).final_size
    course = ct.course(model, population, initial_fraction=start)
    return start * (1 - model.reporting) + course.infectious[1:].sum()


# %% tags=["hide-input"]
fine = np.linspace(0, 1, 121)
start = {name: FIRST_CASES / (small if name in cut else large).people for name in networks}
colours = dict(zip(networks, [style.COLOURS[i] for i in (0, 1, 2, 1, 4)], strict=True))
markers = dict(zip(networks, "os^sv", strict=True))
simulated, exact, printed = {}, {}, {}
for name, population in networks.items():
    for policy in policies[name]:
        runs = [outbreaks[name, policy, x] for x in marks]
        simulated[name, policy] = np.array([r.spreaders / r.n_people for r in runs])
        exact[name, policy] = np.array(
            [exact_size(tracing(x, *policy), population, start[name]) for x in marks]
        )
for name, policy in product(["regular", "power law"], [NOTHING, MILD]):
    printed[7, name, policy] = np.array(
        [paper.outbreak_size(networks[name], x, *policy) for x in fine]
    )


def gain(sizes: dict, *key: object, policy: tuple = MILD) -> np.ndarray:
    return sizes[*key, NOTHING] - sizes[*key, policy]


def draw_sizes(ax: Axes, equation: int, names: list[str]) -> None:
    for name in names:
        colour, marker = colours[name], markers[name]
        ax.plot(fine, printed[equation, name, NOTHING], "--", color=colour, lw=1.1)
        ax.plot(fine, printed[equation, name, MILD], color=colour)
        ax.plot(marks, simulated[name, NOTHING].mean(axis=1), marker, color=colour, mfc="white")
        ax.plot(marks, simulated[name, MILD].mean(axis=1), marker, color=colour, label=name)
        ax.plot(marks, exact[name, MILD], ":", color=style.INK, lw=1)
    ax.set(xlabel=r"transmission $\pi$", ylabel="outbreak size $S$", xlim=(0, 1.02))


def draw_effectiveness(ax: Axes, equation: int, names: list[str]) -> None:
    for name in names:
        colour = colours[name]
        ax.plot(fine, gain(printed, equation, name), color=colour)
        ax.plot(marks, gain(simulated, name).mean(axis=1), markers[name], color=colour, label=name)
        ax.plot(marks, gain(exact, name), ":", color=style.INK, lw=1)
    ax.set(xlabel=r"transmission $\pi$", ylabel="effectiveness", xlim=(0, 1.02))


def add_line_key(fig: Figure, formula: str, *, unchecked: bool) -> None:
    key = {formula: {"color": style.GREY}}
    if unchecked:
        key["the same, no intervention"] = {"color": style.GREY, "ls": "--", "lw": 1.1}
    key[f"exact, from {FIRST_CASES} first cases"] = {"color": style.INK, "ls": ":", "lw": 1}
    handles = [Line2D([], [], label=label, **look) for label, look in key.items()]
    fig.legend(handles=handles, loc="outside upper center", ncols=3)


def claim_regular(item: str, name: str, *which: tuple) -> None:
    """Compare every mark of a regular network with the exact theory."""
    sizes = stats.mean([simulated[name, policy] for policy in which])
    critical = [ct.thresholds(tracing(1, *p), networks[name], "transmission") for p in which]
    chapter.claim(
        item,
        f"""The simulated sizes ({name}) follow the exact theory. We allow 0.002 for finite size,
        and 0.012 within 0.03 of a threshold.""",
        expected=[exact[name, policy] for policy in which],
        measured=sizes.value,
        standard_error=sizes.error,
        allowance=np.where(np.abs(marks - critical) < 0.03, 0.012, 0.002),
        source="ours",
    )


def claim_power_laws(item: str, names: list[str], *which: tuple) -> None:
    """Compare the sizes on the cut laws with the exact theory."""
    keys = [key for key in on_cut_laws if key[0] in names and key[1] in which]
    sizes = stats.mean([on_cut_laws[key].spreaders / large.people for key in keys])
    chapter.claim(
        item,
        rf"""With the law cut at 100, the simulated sizes ({" and ".join(names)}) are the exact ones
        at $\pi = 0.2$, 0.5 and 0.8. We allow 0.002 for finite size.""",
        expected=[exact_size(tracing(x, *p), cut[name], CUT_START) for name, p, x in keys],
        measured=sizes.value,
        standard_error=sizes.error,
        allowance=0.002,
        source="ours",
    )


def claim_exact_effectiveness(item: str, *names: str) -> None:
    """For the marks on power laws: missing hubs lower both sizes, and cancel in the gain."""
    errors = stats.mean([gain(simulated, n).mean(axis=0) - gain(exact, n).mean() for n in names])
    chapter.claim(
        item,
        f"""Averaged over all the marks, the simulated effectiveness ({" and ".join(names)}) less
        the exact one is zero. We allow 0.002 for missing hubs.""",
        expected=0,
        measured=errors.value,
        standard_error=errors.error,
        allowance=0.002,
        source="ours",
    )


def simulated_leads(*cases: tuple[str, str, float], policy: tuple = MILD) -> dict:
    """Each case names the network that gains more, the one that gains less, and a value of pi."""
    leads, errors = [], []
    for *names, x in cases:
        at = np.abs(marks - x).argmin()
        more, less = (stats.mean(gain(simulated, name, policy=policy)[at]) for name in names)
        leads.append(more.value - less.value)
        errors.append(np.hypot(more.error, less.error))
    return {"measured": leads, "standard_error": errors}


marks_are = f"""Marks are simulations, with {small} for a power law, and otherwise {large.networks}
networks of {large.people:,} people. Dotted lines are the exact theory."""
fig, axes = style.panels(1, 2, height=3.5)
draw_sizes(axes[0], 7, ["regular", "power law"])
draw_effectiveness(axes[1], 7, ["regular", "power law"])
axes[0].legend(loc="upper left")
add_line_key(fig, "Eq. 7", unchecked=True)
chapter.figure(
    fig,
    "Fig. 5",
    caption=rf"""Delayed tracing with $p_s = 0.8$, $p_t = 0.6$ and $\delta = 0.9$. (a) The size by
    Eq. 7 without the intervention (dashed, open marks) and with it (solid, filled marks). (b) The
    effectiveness, Eq. 8. {marks_are} Eq. 7 errs most just above the regular graph's threshold
    ([Fig. 9d, e](#kryven2021-fig-9)).""",
    alt="Outbreak size and effectiveness against transmission. The effectiveness has a sharp, high "
    "peak on the regular graph and a broad, low one near 0.7 on the power law.",
)
claim_regular("Fig. 5a", "regular", NOTHING, MILD)
claim_power_laws("Fig. 5a", ["power law"], NOTHING, MILD)
claim_exact_effectiveness("Fig. 5b", "power law")
misses = [
    stats.mean(simulated[n, MILD] - [[paper.outbreak_size(networks[n], x, *MILD)] for x in marks])
    for n in ("regular", "power law")
]
chapter.claim(
    "Fig. 5a",
    """Eq. 7 matches the simulation well on both networks, by which we mean that its distance from
    the marks, averaged over all of them, is below 0.025.""",
    measured=[np.abs(miss.value).mean() for miss in misses],
    standard_error=[miss.error.mean() for miss in misses],
    below=0.025,
    source="Sec. 3",
)
at = np.abs(marks - 0.45).argmin()
chapter.claim(
    "Fig. 5a",
    r"At $\pi = 0.45$ on the regular graph, Eq. 7 falls short of the simulation by more than 0.03.",
    measured=misses[0].value[at],
    standard_error=misses[0].error[at],
    above=0.03,
    source="ours",
)

# %% [markdown]
# On the regular graph, the intervention does most between the two thresholds, where it removes a
# large outbreak altogether. The peak is where the outbreak returns. The power law has a large
# outbreak at every $\pi$, and a broad peak. It gains more than the regular graph at low $\pi$,
# where the regular graph has no outbreak to remove, and again at high $\pi$. In between it gains
# less. That is the paper's main point, and we [return to its cause](#kryven2021-contrast).

# %% tags=["hide-input"]
TINY = 1e-6  # a start so small that it stands for a single first case


def exact_effectiveness(x: float, population: ct.Population, policy: tuple) -> float:
    model = tracing(x, *policy)
    size = exact_size(model, population, TINY) if ct.outbreak_probability(model, population) else 0
    # Without reports, the paper's formula is ordinary bond percolation, which is exact.
    return paper.clustered_outbreak_size(population, x, *NOTHING, mended=True) - size


def highest(curve: Callable[[float], float], low: float, high: float, within: float) -> float:
    return minimize_scalar(lambda x: -curve(x), bounds=(low, high), options={"xatol": within}).x


chapter.claim(
    "Fig. 5b",
    r"At $\pi = 0.35$ and 0.4, the intervention removes the regular graph's large outbreak.",
    expected=[[True, False]] * 2,
    measured=[
        [ct.outbreak_probability(tracing(x, *policy), regular) > 0 for policy in (NOTHING, MILD)]
        for x in (0.35, 0.4)
    ],
    source="Sec. 3",
)
critical = paper.critical_delayed(regular, *MILD)
around = critical + np.array([-0.05, -0.01, -1e-9, 0.01, 0.05, 0.1, 0.2, 0.35, 0.5])
curve = np.array([exact_effectiveness(x, regular, MILD) for x in around])
chapter.claim(
    "Fig. 5b",
    """On the regular graph, the exact effectiveness rises up to the threshold of Eq. 6, and falls
    from there on.""",
    measured=np.diff(curve) * np.where(around[1:] < critical, 1, -1),
    above=0,
    source="Sec. 3",
)
chapter.claim(
    "Fig. 5b",
    r"""On the power law, the effectiveness peaks at $\pi = 0.7$ to one digit, by Eq. 7 and by the
    exact theory.""",
    expected=0.7,
    measured=[
        highest(lambda x: paper.effectiveness(power_law, x, *MILD), 0.3, 1, 1e-3),
        highest(lambda x: exact_effectiveness(x, power_law, MILD), 0.3, 1, 1e-2),
    ],
    tolerance=0.05,
    source="Sec. 3",
)
top = stats.peak(marks, gain(simulated, "power law"), points=9, rng=chapter.rng("peak"))
chapter.claim(
    "Fig. 5b",
    r"The power law's simulated peak is at $\pi = 0.7$ too, to the one digit that the paper gives.",
    expected=0.7,
    measured=top.value,
    standard_error=top.error,
    allowance=0.05,
    source="ours",
)
chapter.claim(
    "Fig. 5b",
    r"""In simulation, the power law gains more than the regular graph at $\pi = 0.2$ and 0.9, and
    less at 0.5.""",
    **simulated_leads(
        ("power law", "regular", 0.2), ("regular", "power law", 0.5), ("power law", "regular", 0.9)
    ),
    above=0,
    source="Sec. 3",
)

# %% [markdown]
# ## Triangles
#
# Now let each person have a number of single edges and a number of triangles, with the joint
# generating function $g(x, y)$. Someone reached along an edge has further edges and triangles
# counted by $g_p = \partial_x g / \partial_x g(1,1)$, and someone reached through a triangle by
# $g_q = \partial_y g / \partial_y g(1,1)$ (Eqs. 9 and 10). In the library these are groups of 2 and
# of 3, and `ct.Population.joint` takes any joint distribution.
#
# Appendix D starts from a case at one corner of a triangle. Each side transmits with probability
# $\pi$, which leaves one of five patterns.

# %% tags=["hide-input"]
corners = np.array([(0, 0), (-0.6, 1), (0.6, 1)])
patterns = {
    r"$\pi^3$": (1, 1, 1),
    r"$\pi^2(1-\pi)$": (1, 1, 0),
    r"$2\pi^2(1-\pi)$": (1, 0, 1),
    r"$2\pi(1-\pi)^2$": (1, 0, 0),
    r"$(1-\pi)^2$": (0, 0, 0),
}
fig, axes = style.panels(1, 5, height=1.7, letters=False)
for number, (ax, (chance, sides)) in enumerate(zip(axes, patterns.items(), strict=True), 1):
    for ends, transmits in zip([[0, 1], [0, 2], [1, 2]], sides, strict=True):
        line = {"color": style.INK, "lw": 2} if transmits else {"color": "#BBBBBB", "ls": ":"}
        ax.plot(*corners[ends].T, **line)
    infected = [sides[0], sides[1] or (sides[0] and sides[2])]
    ax.plot(*corners[0], "o", ms=13, mfc=SILENT, mec=style.INK)
    for point, hit in zip(corners[1:], infected, strict=True):
        ax.plot(*point, "o", ms=13, mfc=style.GREY if hit else "white", mec=style.INK)
    ax.text(0, -0.48, chance, ha="center", fontsize=10)
    ax.set(title=f"type {number}", xlim=(-0.95, 0.95), ylim=(-0.6, 1.2), aspect="equal")
    ax.axis("off")
chapter.figure(
    fig,
    "Fig. 8",
    schematic=True,
    caption="""The five patterns of transmission in a triangle, seen from the case at the bottom,
    with their probabilities. Solid sides transmit, and grey people are reached. In type 5 the far
    side does not matter. (The paper has this figure in its appendix; we need it first.)""",
    alt="Five triangles in which three, two, two, one and none of the sides transmit.",
)

# %% [markdown]
# Let $v$ be to a triangle's corner what $u$ is to an edge's end: the chance that infecting that
# person leads to no large outbreak. Give each pattern a factor $v$ for each person reached. A whole
# triangle is then harmless with probability
#
# $$
# C = (1-\pi)^2 + 2\pi(1-\pi)^2 v + \pi^2(3 - 2\pi)\,v^2 .
# $$
#
# This is the $C(v)$ of the [primer](#primer-branching). Without intervention,
# $u = g_p(1 - \pi + \pi u, C)$, and $v$ is the same with $g_q$ (Eqs. 16 and 17). A case who reports
# is harmless, so reports turn each right-hand side $y$ into $1 - p_s + p_s y$ (Eqs. 18 and 19).
#
# Tracing enters through the same three terms as in $H$: the untraced case, plus a leak for
# everybody, minus a leak for the untraced, whom the second term counted wrongly.
#
# - **Untraced.** Each side that transmits *from the case* gets a factor $w$ (Eq. 20): two of them
#   in types 1 and 2, and one in types 3 and 4. Call the triangle's sum $C_w$.
# - **A leak for everybody.** The paper thins all three sides, so that $\pi\delta$ replaces $\pi$
#   in $C$. Call this $C_\delta$.
# - **A leak for the untraced.** The factors $w$ come first and the thinning second. A side from
#   the case then transmits with weight $\pi w \delta$, and fails with weight
#   $1 - \pi + \pi w (1-\delta)$. Call the sum $C_{w\delta}$.
#
# With the like factors for edges, the equation for $u$ is
#
# $$
# \begin{aligned}
# u = 1 - p_s + p_s \big[\, & g_p(1 - \pi + \pi w u,\; C_w)
#   + g_p\big(1 - \pi\delta + \pi\delta u,\; C_\delta\big) \\
# & - g_p\big(1 - \pi + \pi w (1 - \delta + \delta u),\; C_{w\delta}\big) \big],
# \end{aligned}
# $$ (kryven2021-triangles)
#
# and that for $v$ has $g_q$ in place of $g_p$. The size is
# $S = p_s - p_s\,g(1 - \pi + \pi u, C)$, which is Eq. 11. One sum over the sides gives all the
# triangle's polynomials, and we can set them beside the printed ones.


# %%
def triangle(w: sp.Expr, leak: sp.Expr, far_leak: sp.Expr) -> sp.Expr:
    near = [(1 - pi + pi * w * (1 - leak), 0), (pi * w * leak, 1)]  # (weight, transmits)
    far = [(1 - pi * far_leak, 0), (pi * far_leak, 1)]
    return sum(
        p1 * p2 * p3 * v ** (max(left, right * across) + max(right, left * across))
        for (p1, left), (p2, right), (p3, across) in product(near, near, far)
    )


start_of_C_w = (1 - pi) ** 2 + 2 * (1 - pi) ** 2 * pi * w * v
C_w = start_of_C_w + 2 * pi**2 * (1 - pi) * w * v**2 + pi**2 * w**2 * v**2
C_w_as_printed_for_v = start_of_C_w + pi**2 * (1 - pi) * w**2 * v**2
lost = pi + pi * (delta - 1) * w - 1
C_w_delta = (
    lost**2
    + 2 * pi * delta * w * (pi * delta - 1) * lost * v
    - w * pi**2 * delta**2 * (2 * (pi - 1) + w * (2 * pi * (delta - 1) - 1)) * v**2
)
C = (1 - pi) ** 2 + 2 * pi * (1 - pi) ** 2 * v + pi**2 * (3 - 2 * pi) * v**2

# %% tags=["hide-input"]
residuals = [triangle(1, 1, 1) - C, triangle(w, 1, 1) - C_w, triangle(w, delta, delta) - C_w_delta]
chapter.claim(
    "Eq. 11",
    r"The sum over sides gives $C$, $C_w$ and $C_{w\delta}$ as printed in the equation for $u$.",
    expected=True,
    measured=all(sp.expand(residual) == 0 for residual in residuals),
    source="Appendix D",
)
halfway = {pi: sp.Rational(1, 2), w: 1, v: 1}
chapter.claim(
    "Eq. 11",
    r"""In the equation for $v$, the probabilities in $C_w$ must add up to 1 when $w = v = 1$; here
    at $\pi = 1/2$.""",
    expected=1,
    measured=float(triangle(w, 1, 1).subs(halfway)),
    by_formula=float(C_w_as_printed_for_v.subs(halfway)),
    source="Eq. 11, the equation for v",
)
sure = {pi: 1, delta: sp.Rational(1, 2)}
chapter.claim(
    "Eq. 11",
    r"""Sec. 2 thins only the traced person's own sides. At $\pi = 1$ and $\delta = 1/2$, both
    others are then reached unless both of those sides fail.""",
    expected=1 - 0.5**2,
    measured=float(triangle(1, delta, 1).subs(sure).expand().coeff(v, 2)),
    by_formula=float(C.subs(pi, pi * delta).subs(sure).coeff(v, 2)),
    source="Appendix D, the second percolation",
)

# %% [markdown]
# In the version we used, the equation for $v$ lacks part of $C_w$, both in Sec. 4 and in
# Appendix D. The missing probability acts as a source of infection, and gives a large outbreak at
# every $\pi$. It is plainly a slip of the pen, so we draw Eq. 11 with the same $C_w$ in both
# equations (`mended=True`). We keep the paper's leak on the far side.
#
# Each pair of networks below has the same degrees, arranged as single edges or as triangles.

# %% tags=["hide-input"]
pairs_of_networks = [["regular", "regular triangles"], ["power-law edges", "power-law triangles"]]
for names, policy in product(pairs_of_networks, [NOTHING, MILD]):
    for name in names:
        printed[11, name, policy] = np.array(
            [paper.clustered_outbreak_size(networks[name], x, *policy, mended=True) for x in fine]
        )

fig, axes = style.panels(1, 2, height=3.6, sharey=True)
for ax, names in zip(axes, pairs_of_networks, strict=True):
    draw_sizes(ax, 11, names)
    ax.label_outer()
    ax.legend(loc="upper left", handlelength=1, borderaxespad=0)
add_line_key(fig, "Eq. 11, mended", unchecked=True)
chapter.figure(
    fig,
    "Fig. 6",
    caption=rf"""The size by Eq. 11, mended, without the intervention (dashed, open marks) and with
    it (solid, filled marks); parameters as in Fig. 5. (a) Four edges, or two triangles, for
    everybody. (b) A power law from 1 for the number of triangles, or twice that for the number of
    edges. {marks_are} On triangles the marks lie below Eq. 11, which lets infection pass through
    people who report.""",
    alt="Triangles make outbreaks smaller in both panels. On triangles, the paper's curve "
    "with tracing lies above the simulated marks, which follow the exact theory.",
)
claim_regular("Fig. 6a", "regular triangles", NOTHING, MILD)
claim_power_laws("Fig. 6b", pairs_of_networks[1], NOTHING, MILD)
triangles = networks["regular triangles"]
sizes = stats.mean(simulated["regular triangles", MILD][np.abs(marks - 0.65).argmin()])
chapter.claim(
    "Fig. 6a",
    r"""On regular triangles at $\pi = 0.65$, mended Eq. 11 exceeds the simulated size by more than
    0.03.""",
    measured=paper.clustered_outbreak_size(triangles, 0.65, *MILD, mended=True) - sizes.value,
    standard_error=sizes.error,
    above=0.03,
    source="ours",
)

# %% [markdown]
# With triangles, even the mended formula lies above our simulation. The gap needs no tracing.
# In type 3, the second person is reached *through* the first, who may report and so pass nothing
# on. The factor $v^2$ counts the second person regardless, and does so from Eqs. 18 and 19 on. The
# paper finds that its own simulation agrees closely with Eq. 11; its rules may differ from ours on
# this point.

# %% tags=["hide-input"]
no_tracing = tracing(0.65, 0.8, 0, 1)
chapter.claim(
    "Eqs. 18 and 19",
    r"""With reports but no tracing, probability and size agree on regular triangles at
    $\pi = 0.65$, and both lie below the formula.""",
    expected=ct.outbreak_probability(no_tracing, triangles),
    measured=exact_size(no_tracing, triangles, TINY),
    tolerance=1e-5,
    by_formula=paper.clustered_outbreak_size(triangles, 0.65, 0.8, 0, 1, mended=True),
    source="Eqs. 18 and 19",
)

# %% tags=["hide-input"]
fig, axes = style.panels(1, 2, height=3.5)
for ax, names, corner in zip(axes, pairs_of_networks, ["upper right", "lower right"], strict=True):
    draw_effectiveness(ax, 11, names)
    ax.legend(loc=corner, handlelength=1, borderaxespad=0)
add_line_key(fig, "Eq. 11, mended", unchecked=False)
chapter.figure(
    fig,
    "Fig. 7",
    caption=f"""The effectiveness on the networks of Fig. 6a and 6b, by mended Eq. 11 (solid).
    {marks_are} Eq. 11 errs most on triangles.""",
    alt="On regular networks the curves for edges and for triangles cross near 0.47. On power laws "
    "the curve for edges is always the higher.",
)
chapter.claim(
    "Fig. 7a",
    r"The simulated curves cross: edges gain more at $\pi = 0.4$, and triangles at 0.55.",
    **simulated_leads(
        ("regular", "regular triangles", 0.4), ("regular triangles", "regular", 0.55)
    ),
    above=0,
    source="Sec. 4",
)
leads = [gain(exact, edges) - gain(exact, clustered) for edges, clustered in pairs_of_networks]
chapter.claim(
    "Fig. 7b",
    r"On the power laws the exact curves do not cross: edges gain more at every mark.",
    measured=leads[1],
    above=0,
    source="Sec. 4",
)
chapter.claim(
    "Fig. 7",
    "Triangles matter less on the power laws: the widest gap in (b) is narrower than that in (a).",
    measured=np.abs(leads[1]).max(),
    below=np.abs(leads[0]).max(),
    source="Sec. 4",
)
mended = [gain(printed, 11, one) - gain(printed, 11, other) for one, other in pairs_of_networks]
chapter.claim(
    "Fig. 7",
    r"Mended Eq. 11 agrees: its curves cross in (a), and edges lead in (b) from $\pi = 0.02$ on.",
    measured=[mended[0].max(), -mended[0].min(), *mended[1][fine >= 0.02]],
    above=[0.1, 0.1, *np.zeros(np.sum(fine >= 0.02))],
    source="ours",
)
claim_exact_effectiveness("Fig. 7b", "power-law edges", "power-law triangles")

# %% [markdown]
# Triangles give the disease two routes to a person, but fewer new people to reach. On these regular
# networks the second effect wins, and raises the threshold ([Table 5](#kryven2021-table-5)). The
# window in which the intervention removes the outbreak moves to higher $\pi$, so the curves cross.
# The power laws have no such window.
#
# (kryven2021-settled)=
# ## Equations 6, 7 and 11 against simulation
#
# ### Three thresholds for one network
#
# Without triangles, Eqs. 6, 7 and 11 describe the same process on the same network. They differ in
# one place: the chance that a contact *does not trace and is harmless*. Write $z = \pi(1-u)$ for
# the chance that the contact starts a large outbreak, and $\pi a$ for the chance that they trace.
#
# - **Eq. 7** has $w\,(1 - z)$. It thins by $\pi$ after the tracing, so every contact can trace,
#   infected or not.
# - **Eq. 11** has $1 - \pi + \pi w u = 1 - \pi a - wz$. Only would-be cases trace. But the product
#   $wu$ treats tracing and spreading as independent.
# - **The stated process** has $1 - \pi a - z$. A contact who traces has reported, and one who
#   spreads has not, so the two events exclude each other.
#
# Call that chance $q(z)$. A leak turns $z$ into $\delta z$, so the three terms of $H$ become
#
# $$
# u = 1 - p_s + p_s\big[g_1(q(z)) + g_1(1 - \delta z) - g_1(q(\delta z))\big].
# $$ (kryven2021-versions)
#
# The slope of the right-hand side at $u = 1$ is the $R$ that each version implies. The last one
# gives {eq}`kryven2021-delayed`, and so Eq. 6. On the regular graph, $g_1(x) = x^3$:

# %% tags=["plan"]
quiet_and_harmless = {
    "Eq. 6": lambda z, pi, a: 1 - pi * a - z,
    "Eq. 11": lambda z, pi, a: 1 - pi * a - (1 - a) * z,
    "Eq. 7": lambda z, pi, a: (1 - a) * (1 - z),
}


def implied_threshold(equation: str, p_s: float, p_t: float, delta: float) -> float:
    pi, u = sp.symbols("pi u")
    quiet, a, z = quiet_and_harmless[equation], (1 - p_s) * p_t, pi * (1 - u)
    harmless = quiet(z, pi, a) ** 3 + (1 - delta * z) ** 3 - quiet(delta * z, pi, a) ** 3
    R = sp.diff(1 - p_s + p_s * harmless, u).subs(u, 1)
    return brentq(sp.lambdify(pi, R - 1), 0, 1)


candidates = {
    (policy, equation): implied_threshold(equation, *policy)
    for policy, equation in product([MILD, STRONG], quiet_and_harmless)
}
trials = chapter.sweep(
    "Table 2",
    {
        (policy, equation): growth_experiment(tracing(x, *policy), regular, "Table 2")
        for (policy, equation), x in candidates.items()
    },
)

# %% tags=["hide-input"]
growth = {key: simulated_growth(runs) for key, runs in trials.items()}
exact_growth = {
    key: ct.reproduction_number(tracing(x, *key[0]), regular) for key, x in candidates.items()
}
labels = {MILD: "the paper's", STRONG: "strong"}
chapter.table(
    "Table 2",
    ["Tracing", "Formula", r"Its $\pi_c$", "Exact $R$ there", "Simulated $R$ there"],
    [
        [
            labels[key[0]],
            key[1],
            f"{x:.4f}",
            f"{exact_growth[key]:.4f}",
            f"{growth[key].value:.4f} ± {growth[key].error:.4f}",
        ]
        for key, x in candidates.items()
    ],
    caption=rf"""Three candidates for the regular graph's threshold, at the paper's
    $(p_s, p_t, \delta) = {MILD}$ and at the stronger ${STRONG}$. At the true one, $R = 1$.
    Simulations have {chapter.size("Table 2")}.""",
    ours=True,
)


def claim_growth(item: str, statement: str, equations: list[str], **verdict: object) -> None:
    keys = list(product([MILD, STRONG], equations))
    chapter.claim(
        item,
        f"{statement} We allow 0.002 for contacts who are already infected.",
        expected=1 if equations == ["Eq. 6"] else [exact_growth[key] for key in keys],
        measured=[growth[key].value for key in keys],
        standard_error=[growth[key].error for key in keys],
        allowance=0.002,
        **verdict,
    )


claim_growth(
    "Eq. 6", "At the threshold of Eq. 6, the simulated $R$ is 1.", ["Eq. 6"], source="Eq. 6"
)
for equation, cause in [
    ("Eq. 7", "lets uninfected contacts trace"),
    ("Eq. 11", "treats tracing and spreading as independent"),
]:
    statement = (
        f"{equation} {cause}: at its threshold, the simulated $R$ is the exact one, above 1."
    )
    claim_growth(equation, statement, [equation], by_formula=1, source=equation)
chapter.claim(
    "Table 2",
    """Eqs. 11 and 7 put the threshold too high by 1% and 2% at the paper's parameters, and by 39%
    and 46% with strong tracing.""",
    expected=[0.01, 0.02, 0.39, 0.46],
    measured=[
        candidates[policy, equation]
        / ct.thresholds(tracing(1, *policy), regular, "transmission")[0]
        - 1
        for policy, equation in product([MILD, STRONG], ["Eq. 11", "Eq. 7"])
    ],
    tolerance=0.005,
    source="ours",
)

# %% [markdown]
# The simulation picks Eq. 6, whereas Eqs. 11 and 7 overrate tracing.
#
# ### Probability is not size
#
# With $q(z) = 1 - \pi a - z$, {eq}`kryven2021-versions` is exact. But it follows infections
# forwards, so what it gives is the *probability* $P$ that one random case starts a large outbreak.
# The first case can be traced like any other, so we need the three terms both for $G = g_1$ and for
# $G = g$:
#
# $$
# \Phi_G(u) = G(1 - \pi a - z) + G(1 - \delta z) - G(1 - \pi a - \delta z), \qquad z = \pi(1-u),
# $$
#
# $$
# u = 1 - p_s + p_s\,\Phi_{g_1}(u), \qquad P = p_s\,\big[1 - \Phi_g(u)\big].
# $$ (kryven2021-probability)


# %%
def probability(degree: ct.Distribution, pi: float, p_s: float, p_t: float, delta: float) -> float:
    def phi(u: float, derivative: int) -> float:
        z, quiet = pi * (1 - u), 1 - pi * (1 - p_s) * p_t
        terms = degree.pgf([quiet - z, 1 - delta * z, quiet - delta * z], derivative)
        return terms @ [1, 1, -1] / degree.pgf(1, derivative)

    u = 1 - p_s
    for _ in range(300):
        u = 1 - p_s + p_s * phi(u, 1)
    return p_s * (1 - phi(u, 0))


cases = list(product([regular, power_law], [MILD, STRONG]))
chapter.claim(
    "Eq. 7",
    "With tracing and spreading exclusive, the argument gives the exact outbreak probability.",
    expected=[ct.outbreak_probability(tracing(0.9, *policy), n) for n, policy in cases],
    measured=[probability(n.memberships, 0.9, *policy) for n, policy in cases],
    tolerance=1e-9,
    source="ours",
)

# %% [markdown]
# The *size* asks the opposite question: does a chain of infection lead *to* a random person? In
# plain bond percolation a contact that transmits one way would transmit the other, and the two
# answers agree. Tracing breaks that symmetry. A hub is easy to infect, and almost sure to be
# traced.
#
# The size also depends on timing. Late in an outbreak, a case's contacts are often infected already
# and so cannot trace them. No fixed point of the kind above can see that, and `ct.course` follows
# the outbreak step by step instead.

# %% tags=["plan", "hide-input"]
size = chapter.size("Fig. 9")
tested = ["regular", "power law", "regular triangles"]
points = {"regular": [0.5, 0.8, 0.9, 1], "power law": [0.4, 0.6, 0.8, 1]}
points["regular triangles"] = [0.7, 0.92, 0.96, 1]
plan = [(name, STRONG, x) for name in tested for x in points[name]]
plan += [(name, MILD, 0.7) for name in tested]
shared = {"people": size.people, "networks": size.networks}
LARGE, SEEDED = 1000, 0.001
from_one = chapter.sweep(
    "Fig. 9",
    {
        (name, policy, x): ct.Experiment(
            tracing(x, *policy), networks[name], runs=size.runs, stop_at=LARGE, **shared
        )
        for name, policy, x in plan
    }
    | {
        (name, policy, x, "size"): ct.Experiment(
            tracing(x, *policy),
            networks[name],
            runs=size.networks,
            initial_fraction=SEEDED,
            **shared,
        )
        for name, policy, x in plan
    },
)

# %% tags=["hide-input"]
formulas = {
    "Eq. 7": paper.outbreak_size,
    "Eq. 11": partial(paper.clustered_outbreak_size, mended=True),
    "Eq. 11 as printed": paper.clustered_outbreak_size,
}
curves = {}
for name, policy in product(tested, [MILD, STRONG]):
    population = networks[name]
    critical = ct.thresholds(tracing(1, *policy), population, "transmission")[0]
    # Points crowd towards the threshold, where the curves bend most, but courses there are long.
    nearest = critical + (0.01 if policy == MILD else 0.04)
    beyond = 1 - (1 - nearest) * (1 - np.linspace(0, 1, 4 + int(7 * (1 - critical))) ** 1.5)
    grid = np.concatenate([np.linspace(0, critical, 25 if critical else 1), beyond])
    models = [tracing(x, *policy) for x in grid]
    curves[name, policy] = found = {
        "pi": grid,
        "size": np.array(
            [exact_size(m, population, 1e-5) if m.transmission > critical else 0 for m in models]
        ),
        "probability": np.array([ct.outbreak_probability(m, population) for m in models]),
    }
    for label in ["Eq. 11", "Eq. 11 as printed" if "triangles" in name else "Eq. 7"]:
        found[label] = np.array([formulas[label](population, x, *policy) for x in grid])

chances = {key: from_one[key].stopped.reshape(size.networks, -1).mean(axis=1) for key in plan}
shares = {key: from_one[*key, "size"].spreaders / size.people for key in plan}
lines = {
    "size": {"color": style.INK, "label": "exact size"},
    "probability": {"color": style.COLOURS[0], "label": "exact probability"},
    "Eq. 7": {"color": style.COLOURS[1], "ls": "--", "label": "Eq. 7"},
    "Eq. 11": {"color": style.COLOURS[3], "ls": "-.", "label": "Eq. 11, mended"},
}
fig, axes = style.panels(2, 3, height=4.9, sharex=True, sharey="row")
for (above, below), name in zip(axes.T, tested, strict=True):
    strong, mild = curves[name, STRONG], curves[name, MILD]
    for label in [label for label in lines if label in strong]:
        if label in formulas:
            sizes = [formulas[label](networks[name], x, *STRONG) for x in fine[::2]]
            above.plot(fine[::2], sizes, **lines[label])
        else:
            above.plot(strong["pi"], strong[label], **lines[label])
        below.plot(mild["pi"], mild[label] - mild["size"], **lines[label])
    for measured, marker, colour in [(shares, "o", style.INK), (chances, "s", style.COLOURS[0])]:
        means = [measured[name, STRONG, x].mean() for x in points[name]]
        above.plot(points[name], means, marker, color=colour, mfc="white", zorder=3)
    above.set_title(name)
    below.set_xlabel(r"transmission $\pi$")
axes[0, 0].set_ylabel("strong tracing:\nsize or probability")
axes[1, 0].set_ylabel("the paper's tracing:\nexcess over the exact size")
key = [Line2D([], [], **line) for line in lines.values()]
fig.legend(handles=key, loc="outside upper center", ncols=4)
chapter.figure(
    fig,
    "Fig. 9",
    caption=rf"""Size and probability of a large outbreak. (a–c) With strong tracing,
    $(p_s, p_t, \delta) = {STRONG}$. Circles are simulated sizes, one on each network from 0.1% of
    first cases, and squares the share of runs from one case that reach {LARGE:,}; {size}. (d–f) At
    the paper's parameters the curves lie close, so we draw their distance from the exact size.""",
    alt="With strong tracing the simulated sizes and probabilities follow two different exact "
    "curves, and the paper's formulas miss both. With mild tracing all differ by a few hundredths, "
    "except near a threshold.",
    ours=True,
)
allowance = [0.01 if name == "power law" else 0.005 for name, _, _ in plan]
sizes = stats.mean(list(shares.values()))
chapter.claim(
    "Fig. 9",
    """The simulated sizes are the exact ones, with strong and with mild tracing. We allow 0.005 for
    finite size, and 0.01 on the power law for its missing hubs.""",
    expected=[exact_size(tracing(x, *policy), networks[n], SEEDED) for n, policy, x in plan],
    measured=sizes.value,
    standard_error=sizes.error,
    allowance=allowance,
    source="ours",
)
expected = [ct.outbreak_probability(tracing(x, *policy), networks[n]) for n, policy, x in plan]
chapter.claim(
    "Fig. 9",
    """The simulated probabilities are the exact ones. We allow 0.005 for finite size, and 0.01 on
    the power law for its missing hubs.""",
    expected=expected,
    measured=[chance.mean() for chance in chances.values()],
    standard_error=stats.binomial_error(expected, size.runs),
    allowance=allowance,
    source="ours",
)
gaps = stats.mean(
    [
        shares["regular", STRONG, 0.8] - chances["regular", STRONG, 0.8],
        chances["power law", STRONG, 0.8] - shares["power law", STRONG, 0.8],
    ]
)
chapter.claim(
    "Appendix C",
    r"""With strong tracing at $\pi = 0.8$, the simulated size exceeds the probability on the
    regular graph, and falls short of it on the power law.""",
    measured=gaps.value,
    standard_error=gaps.error,
    above=0,
    printed="the size follows from the forward branching process",
    source="Appendix C",
)

# %% tags=["hide-input"]
columns = ["Eq. 7", "Eq. 11", "Eq. 11 as printed", "probability"]


def worst_error(name: str, policy: tuple, label: str) -> float:
    error = curves[name, policy][label] - curves[name, policy]["size"]
    return error[np.abs(error).argmax()]


chapter.table(
    "Table 3",
    ["Tracing", "Network", "Eq. 7", "Eq. 11, mended", "Eq. 11 as printed", "Exact probability"],
    [
        [labels[policy], name]
        + [
            f"{worst_error(name, policy, label):+.2f}".replace("-", "−")
            if label in curves[name, policy]
            else "–"
            for label in columns
        ]
        for policy, name in product([MILD, STRONG], tested)
    ],
    caption=r"""The largest difference from the exact size $S$ over the values of $\pi$ in Fig. 9,
    as a share of all people. The slip in the equation for $v$ matters only on triangles.""",
    ours=True,
)
errors = {
    policy: [
        abs(worst_error(name, policy, "Eq. 11" if "tri" in name else "Eq. 7")) for name in tested
    ]
    for policy in (MILD, STRONG)
}
chapter.claim(
    "Table 3",
    """With strong tracing, the paper's formula for each network (Eq. 7, or mended Eq. 11 on
    triangles) is somewhere off by more than 0.1.""",
    measured=errors[STRONG],
    above=0.1,
    source="ours",
)
chapter.claim(
    "Table 3",
    r"""With the paper's tracing, Eq. 7 is within 0.02 of the exact size, except within 0.15 above
    the regular graph's threshold.""",
    measured=[
        abs(size - by_eq_7)
        for name in ("regular", "power law")
        for x, size, by_eq_7 in zip(
            *map(curves[name, MILD].get, ["pi", "size", "Eq. 7"]), strict=True
        )
        if name == "power law" or not 0 < x - paper.critical_delayed(regular, *MILD) < 0.15
    ],
    below=0.02,
    source="ours",
)

# %% [markdown]
# ### Which conclusions survive?
#
# At the paper's parameters, its rankings of the networks all do. The claims under Figs. 5 and 7
# rest on the exact theory and on simulation, and not only on Eqs. 7 and 11. With our strong
# tracing, the exact theory still finds that neither hubs nor triangles always help. But at
# $\pi = 1$, Eq. 7 would then rank the regular graph and the power law the wrong way round.

# %% tags=["hide-input"]
chapter.claim(
    "Eq. 8",
    r"""With strong tracing too, the winner changes with $\pi$: the power law gains more than the
    regular graph at 0.2 and less at 0.55, and triangles gain less than edges at 0.4 and more at
    0.8.""",
    measured=[
        exact_effectiveness(x, more, STRONG) - exact_effectiveness(x, less, STRONG)
        for more, less, x in [
            (power_law, regular, 0.2),
            (regular, power_law, 0.55),
            (regular, triangles, 0.4),
            (triangles, regular, 0.8),
        ]
    ],
    above=0,
    source="ours",
)
chapter.claim(
    "Eq. 8",
    r"""With strong tracing at $\pi = 1$, the power law gains more than the regular graph, and by
    Eq. 7 less.""",
    measured=[
        exact_effectiveness(1, power_law, STRONG) - exact_effectiveness(1, regular, STRONG),
        paper.effectiveness(regular, 1, *STRONG) - paper.effectiveness(power_law, 1, *STRONG),
    ],
    above=0,
    source="ours",
)

# %% [markdown]
# ### What the effectiveness measures
#
# By tracing the paper means all three stages, and Eq. 8 compares them with no intervention. Also,
# $S$ leaves out the cases who report. So the effectiveness has three parts: infections averted
# because cases isolate, further infections averted by finding infectors, and people who were
# infected but are no longer counted.


# %%
ISOLATION = (0.8, 0, 1)


def parts_of_effectiveness(pi: float, population: ct.Population) -> np.ndarray:
    nothing, isolating, both = (
        ct.course(tracing(pi, *policy), population, TINY).final_size
        for policy in (NOTHING, ISOLATION, MILD)
    )
    silent = exact_size(tracing(pi, *MILD), population, TINY)
    return -np.diff([nothing, isolating, both, silent])


# %% tags=["hide-input"]
parts = {
    (name, x): parts_of_effectiveness(x, networks[name])
    for name, x in product(["regular", "power law"], [0.5, 0.7, 0.9])
}
chapter.table(
    "Table 4",
    ["Network", r"$\pi$", "Effectiveness", "Averted by isolation", "By tracing", "Not counted"],
    [[name, f"{x}", *(f"{y:.3f}" for y in (p.sum(), *p))] for (name, x), p in parts.items()],
    caption="The exact effectiveness at the paper's parameters, and its three parts.",
    ours=True,
)
chapter.claim(
    "Table 4",
    "In every row, tracing provides under a fifth of the effectiveness, and less than isolation.",
    measured=[p[1] / p.sum() for p in parts.values()],
    above=0,
    below=[min(0.2, p[0] / p.sum()) for p in parts.values()],
    source="ours",
)

# %% [markdown]
# (kryven2021-contrast)=
# ## Does the delay explain the contrast?
#
# The paper's main point is that hubs need not make tracing more effective, where earlier studies
# had found that they do. Sec. 3 gives a reason: those studies trace at once, which tames the hubs,
# whereas Fig. 5b has a delay. The paper draws no effectiveness without the delay, so we do.

# %% tags=["hide-input"]
fig, (whole, added) = style.panels(1, 2, height=3.5)
beyond_isolation = {}
for name in ("regular", "power law"):
    colour = colours[name]
    isolating = [exact_size(tracing(x, *ISOLATION), networks[name], start[name]) for x in marks]
    for policy, look in [(IMMEDIATE, {}), (MILD, {"ls": "--", "lw": 1.1})]:
        beyond_isolation[name, policy] = isolating - exact[name, policy]
        whole.plot(marks, gain(exact, name, policy=policy), color=colour, **look)
        added.plot(marks, beyond_isolation[name, policy], color=colour, **look)
    means = gain(simulated, name, policy=IMMEDIATE).mean(axis=1)
    whole.plot(marks, means, markers[name], color=colour, label=name)
whole.set(xlabel=r"transmission $\pi$", ylabel="effectiveness", xlim=(0, 1.02))
added.set(xlabel=r"transmission $\pi$", ylabel="what tracing adds to isolation", xlim=(0, 1.02))
key = [
    Line2D([], [], color=style.GREY, label="immediate"),
    Line2D([], [], color=style.GREY, ls="--", lw=1.1, label=r"delayed, $\delta = 0.9$"),
]
fig.legend(handles=whole.get_legend_handles_labels()[0] + key, loc="outside upper center", ncols=4)
chapter.figure(
    fig,
    "Fig. 10",
    caption="""Immediate against delayed tracing, with the parameters, networks and first cases of
    Fig. 5. Lines are the exact theory, and marks are simulations. (a) The effectiveness, Eq. 8.
    (b) The part of it that is lost if cases still isolate but nobody traces.""",
    alt="With immediate tracing the regular graph's effectiveness still peaks far above the power "
    "law's. What immediate tracing adds to isolation is larger on the power law throughout.",
    ours=True,
)
claim_regular("Fig. 10a", "regular", IMMEDIATE)
claim_power_laws("Fig. 10a", ["power law"], IMMEDIATE)
chapter.claim(
    "Sec. 3",
    r"""With immediate tracing too, the regular graph gains more than the power law in simulation,
    at $\pi = 0.4$, 0.45 and 0.5.""",
    **simulated_leads(*[("regular", "power law", x) for x in (0.4, 0.45, 0.5)], policy=IMMEDIATE),
    above=0,
    printed="the contrast arises because earlier studies trace immediately",
    source="Sec. 3",
)
lead = {
    p: beyond_isolation["power law", p] - beyond_isolation["regular", p] for p in (IMMEDIATE, MILD)
}
chapter.claim(
    "Fig. 10b",
    r"""Immediate tracing adds more to isolation on the power law at every mark, whereas delayed
    tracing adds more on the regular graph at $\pi = 0.45$.""",
    measured=[*lead[IMMEDIATE], -lead[MILD][np.abs(marks - 0.45).argmin()]],
    above=0,
    source="ours",
)
at = np.abs(marks - 0.45).argmin()
chapter.claim(
    "Fig. 10",
    r"""At $\pi = 0.45$, immediate tracing has an effectiveness of 0.66 on the regular graph and
    0.40 on the power law. Of the 0.66, it adds 0.14 to isolation.""",
    expected=[0.66, 0.40, 0.14],
    measured=[
        *(gain(exact, name, policy=IMMEDIATE)[at] for name in ("regular", "power law")),
        beyond_isolation["regular", IMMEDIATE][at],
    ],
    tolerance=0.01,
    source="ours",
)

# %% [markdown]
# Without the delay the power law gains much more, as the paper expects. But the regular graph still
# leads around its threshold. Most of that peak is the work of isolation, which Eq. 8 counts as
# tracing. Leave isolation out, as in (b), and the paper's explanation holds at these parameters. We
# have not rerun the earlier studies.
#
# The thresholds set the speed of tracing beside the shape of the network.

# %% tags=["hide-input"]
threshold = {
    (name, policy): ct.thresholds(tracing(1, *policy), networks[name], "transmission")[0]
    for name, policy in product(tested, [NOTHING, ISOLATION, MILD, IMMEDIATE])
    if policy == ISOLATION or policy in policies[name]
}
chapter.table(
    "Table 5",
    ["Network", "No intervention", "Isolation alone", "Delayed tracing", "Immediate tracing"],
    [
        [name]
        + [
            f"{threshold[name, policy]:.3f}" if (name, policy) in threshold else "–"
            for policy in (NOTHING, ISOLATION, MILD, IMMEDIATE)
        ]
        for name in tested
    ],
    caption=r"""The exact threshold $\pi_c$ at the paper's parameters, on three networks of mean
    degree 4. We have no exact theory for immediate tracing on triangles.""",
    ours=True,
)
chapter.claim(
    "Sec. 2",
    r"""Without intervention the threshold is where $R_0 = 1$: at 1/3 on the regular graph, and at 0
    on the power law.""",
    expected=[1 / 3, 0],
    measured=[threshold[name, NOTHING] for name in ("regular", "power law")],
    tolerance=1e-9,
    source="Secs. 2 and 2.2",
)
base = threshold["regular", MILD]
chapter.claim(
    "Table 5",
    """From the regular graph with delayed tracing, triangles raise the threshold, and hubs lower
    it, by more than removing the delay raises it.""",
    measured=[threshold["regular triangles", MILD] - base, base - threshold["power law", MILD]],
    above=threshold["regular", IMMEDIATE] - base,
    source="ours",
)

# %% [markdown]
# (kryven2021-differences)=
# ## Where we differ
#
# None of these points changes how the paper ranks its networks at its parameters. They refer to the
# version we used, and some may since have been mended.
#
# | Place | The paper has | We find |
# |---|---|---|
# | Eq. 1, and so Eq. 5 | the share $\delta_k$ of $k$ would-be cases | $\delta_{k-1}$ |
# | Sec. 3 | a contrast that the delay causes | the contrast without a delay too |
# | Eq. 7 | tracing by any contact | by would-be cases only, as in Eq. 6 |
# | Eqs. 7 and 11 | tracing and spreading independent | that they exclude each other, as in Eq. 6 |
# | Appendix C | the size, by following infections forwards | that this gives the probability |
# | Eq. 11, for $v$ | $\pi^2(1-\pi)w^2v^2$ | $2\pi^2(1-\pi)wv^2 + \pi^2w^2v^2$, as for $u$ |
# | Appendix D | a leak on all three sides of a triangle | on the traced person's two only |
# | Eqs. 11, 18 and 19 | infection passing through someone who reports | that it stops there |
#
# Some choices are ours: the rules of the simulation on a network with loops, its 50 first cases,
# the larger regular networks, and the values of $p_s$ and $p_t$ in Figs. 2–4.
#
# The paper leaves the course in time open. {doc}`Our own chapter <exact>` derives it, and with it
# the exact size.
#
# ## Exercises
#
# ```{admonition} Exercise 1
# :class: exercise
# Use {eq}`kryven2021-immediate` to show that immediate tracing prevents large outbreaks on *every*
# configuration model, at every $\pi$, once enough people report. How many is enough if $p_t = 0.6$?
# Try it on a network where everyone has 1,000 contacts.
# ```

# %% tags=["solution"]
# R is at most p_s / a, which is at most 1 once the share who report is 1 / (1 + p_t).
enough = 1 / (1 + 0.6)
needed = ct.thresholds(tracing(1, 0.5, 0.6, None), ct.Population(2, 1000), "reporting")
print(f"enough anywhere: {enough:.4f}; needed with 1,000 contacts: {needed[0]:.4f}")

# %% [markdown]
# ```{admonition} Exercise 2
# :class: exercise
# With no leak, {eq}`kryven2021-delayed` need not rise with $\pi$. Find the thresholds for 30
# contacts each, $p_s = 0.8$, $p_t = 0.6$ and $\delta = 0$. Why is a very infectious disease
# contained, and why can that not happen under immediate tracing?
# ```

# %% tags=["solution"]
# A very infectious case is almost sure to reach a tracer, and delta = 0 then undoes all their
# infections. Immediate tracing cannot undo those that came before the tracer's.
for leak in (0, None):
    found = ct.thresholds(tracing(1, 0.8, 0.6, leak), ct.Population(2, 30), "transmission")
    print(f"leak={leak}:", np.round(found, 3))

# %% [markdown]
# ```{admonition} Exercise 3
# :class: exercise
# The paper ends by asking how the power law's peak of effectiveness depends on the intervention.
# Locate it exactly for $p_s = 0.9$ and 0.5, keeping $p_t = 0.6$ and $\delta = 0.9$.
# ```

# %% tags=["solution"]
# Here, the more people report, the more infectious the disease against which they achieve most.
for p_s in (0.9, 0.5):
    policy = (p_s, 0.6, 0.9)
    best = highest(lambda x, p=policy: exact_effectiveness(x, power_law, p), 0.3, 1, within=0.01)
    print(f"p_s = {p_s}: most effective at pi = {best:.2f}")
