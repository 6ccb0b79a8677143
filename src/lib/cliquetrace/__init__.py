"""Contact tracing and quarantine in networks with cliques: exact theory and fast simulation."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cliquetrace.models import (
        BackwardTracing,
        ContactTracing,
        DelayedQuarantine,
        PromptQuarantine,
        RegularTesting,
    )
    from cliquetrace.networks._distributions import Distribution
    from cliquetrace.networks._families import poisson, power_law
    from cliquetrace.networks._network import Network
    from cliquetrace.networks._population import Population
    from cliquetrace.networks.readers import ReadingDoubt, ReadingWarning, read_network, read_table
    from cliquetrace.simulation._outbreaks import Courses, Outbreaks
    from cliquetrace.simulation._simulate import simulate
    from cliquetrace.simulation._store._read_store import read_store
    from cliquetrace.simulation._sweep import sweep
    from cliquetrace.simulation._sweep._experiment import Experiment
    from cliquetrace.theory import (
        Course,
        NoExactTheory,
        calibrate,
        course,
        critical_initial_fraction,
        outbreak_probability,
        reproduction_number,
        size_distribution,
        thresholds,
    )

__version__ = "0.2.0"

__all__ = [
    "BackwardTracing",
    "ContactTracing",
    "Course",
    "Courses",
    "DelayedQuarantine",
    "Distribution",
    "Experiment",
    "Network",
    "NoExactTheory",
    "Outbreaks",
    "Population",
    "PromptQuarantine",
    "ReadingDoubt",
    "ReadingWarning",
    "RegularTesting",
    "calibrate",
    "course",
    "critical_initial_fraction",
    "outbreak_probability",
    "poisson",
    "power_law",
    "read_network",
    "read_store",
    "read_table",
    "reproduction_number",
    "simulate",
    "size_distribution",
    "sweep",
    "thresholds",
]

_HOMES = (
    *("models", "theory", "networks._notices"),
    *(f"networks._{name}" for name in ("distributions", "families", "network", "population")),
    *("simulation._outbreaks", "simulation._simulate", "simulation._store._read_store"),
    *("simulation._sweep", "simulation._sweep._experiment"),
    "networks.readers",  # last, since only it needs pandas
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that --help and --version need not wait for numba.
        if name in (*__all__, "models", "networks", "simulation", "theory"):
            for home in _HOMES:
                names = vars(import_module(f"cliquetrace.{home}"))
                globals().update({key: names[key] for key in __all__ if key in names})
                if name in globals():
                    return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
