"""Contact tracing and quarantine in networks with cliques: exact theory and fast simulation."""

from cliquetrace.models import BackwardTracing, ContactTracing, PromptQuarantine, RegularTesting
from cliquetrace.networks._distributions import Distribution
from cliquetrace.networks._families import poisson, power_law
from cliquetrace.networks._network import Network
from cliquetrace.networks._population import Population
from cliquetrace.networks.readers import ReadingWarning, read_network
from cliquetrace.simulation._experiment import Experiment
from cliquetrace.simulation._outbreaks import Courses, Outbreaks
from cliquetrace.simulation._simulate import simulate
from cliquetrace.simulation._sweep import sweep
from cliquetrace.theory import (
    Course,
    NoExactTheory,
    course,
    critical_initial_fraction,
    outbreak_probability,
    reproduction_number,
    thresholds,
)

__version__ = "0.1.0"

__all__ = [
    "BackwardTracing",
    "ContactTracing",
    "Course",
    "Courses",
    "Distribution",
    "Experiment",
    "Network",
    "NoExactTheory",
    "Outbreaks",
    "Population",
    "PromptQuarantine",
    "ReadingWarning",
    "RegularTesting",
    "course",
    "critical_initial_fraction",
    "outbreak_probability",
    "poisson",
    "power_law",
    "read_network",
    "reproduction_number",
    "simulate",
    "sweep",
    "thresholds",
]
