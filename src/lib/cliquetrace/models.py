"""The four interventions. A model holds parameters only; time moves in steps."""

from dataclasses import dataclass

from cliquetrace import _checks

__all__ = ["BackwardTracing", "ContactTracing", "PromptQuarantine", "RegularTesting"]


def _check_probabilities(model: object, *names: str) -> None:
    for name in names:
        object.__setattr__(model, name, _checks.probability(name, getattr(model, name)))


@dataclass(frozen=True)
class ContactTracing:
    """Each infectious person may infect, and may trace, each susceptible contact.

    A traced contact is quarantined at once, infected or not. A contact who is infected and not
    traced on the same link is infectious for the next step (Rizi et al. 2024, Sec. II B).

    Parameters
    ----------
    transmission : float
        Probability that a contact is infected (the paper's p).
    tracing : float
        Probability, independent of infection, that a contact is traced (α).
    release : float
        Probability of leaving quarantine after each step (α′). The uninfected become
        susceptible again; the infected never transmit.
    """

    transmission: float
    tracing: float
    release: float = 0.0

    def __post_init__(self) -> None:
        _check_probabilities(self, "transmission", "tracing", "release")


@dataclass(frozen=True)
class PromptQuarantine:
    """Cases are detected before they transmit, and quarantined with all their contacts.

    First cases can be detected too (Valdez et al. 2023, Sec. II B).

    Parameters
    ----------
    transmission : float
        Probability that a susceptible contact is infected in one step (the paper's β).
    detection : float
        Probability that an infectious person is detected before a step (f).
    infectious_steps : int
        Number of steps for which an undetected case transmits (t_r).
    """

    transmission: float
    detection: float
    infectious_steps: int = 1

    _first_cases_detectable = True

    def __post_init__(self) -> None:
        _check_probabilities(self, "transmission", "detection")
        steps = _checks.whole_number("infectious_steps", self.infectious_steps, 1)
        object.__setattr__(self, "infectious_steps", steps)

    @property
    def _detection(self) -> float:
        return self.detection

    @property
    def _infectious_steps(self) -> int:
        return self.infectious_steps


@dataclass(frozen=True)
class RegularTesting:
    """Some people test regularly; once infected, they are quarantined with all their contacts.

    This is the mechanism of :class:`PromptQuarantine` with one infectious step, except that
    first cases go undetected (Valdez 2025, Sec. II.2).

    Parameters
    ----------
    transmission : float
        Probability that a susceptible contact is infected (the paper's β).
    access : float
        Probability that someone other than a first case has tests (f).
    """

    transmission: float
    access: float

    _first_cases_detectable = False
    _infectious_steps = 1

    def __post_init__(self) -> None:
        _check_probabilities(self, "transmission", "access")

    @property
    def _detection(self) -> float:
        return self.access


@dataclass(frozen=True)
class BackwardTracing:
    """Cases who report never transmit, and may trace and stop their infector.

    A case who does not report would infect each contact who is susceptible at the start of the
    step. If one of those reports and traces the infector, only some of these infections happen
    (Kryven and Stegehuis 2021, Sec. 2).

    Parameters
    ----------
    transmission : float
        Probability that a susceptible contact would be infected (the paper's π).
    reporting : float
        Probability that a person reports when infected (1 − p_s).
    tracing : float
        Probability that someone who reports traces the infector (p_t).
    leak : float or None
        Probability that each infection by a traced infector happens all the same (δ). With
        ``None``, tracing is immediate: the infector meets contacts in random order and stops
        after infecting the first who traces.
    """

    transmission: float
    reporting: float
    tracing: float
    leak: float | None = None

    def __post_init__(self) -> None:
        _check_probabilities(self, "transmission", "reporting", "tracing")
        if self.leak is not None:
            _check_probabilities(self, "leak")


Model = ContactTracing | PromptQuarantine | RegularTesting | BackwardTracing
