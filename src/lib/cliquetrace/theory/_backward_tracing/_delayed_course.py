"""The course of an outbreak under delayed backward tracing, by a cavity argument.

Hold one person susceptible. Their groups then develop independently, and we follow the chance
that a group has not yet infected them, jointly with the state of its other members. A susceptible
reporter can trace, and so changes what the group does; we therefore hold each sort in turn. A
silent member is traced in the step after their infection, so each group also tells them whether
it would trace them then.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from cliquetrace.models import BackwardTracing
from cliquetrace.networks._distributions import Floats
from cliquetrace.networks._layers import Layers
from cliquetrace.theory._backward_tracing._group import (
    Counts,
    Moves,
    fresh_groups,
    list_moves,
    move_chances,
)
from cliquetrace.theory._binomial import any_of, thinning
from cliquetrace.theory._course import Step

_SILENT, _REPORTER = 0, 1


def course(model: BackwardTracing, layers: Layers, initial_fraction: float) -> Iterator[Step]:
    """The state of an infinite population at the start and after each step."""
    groups = fresh_groups(model, layers)
    size = groups.shape[1] - 1
    return _steps(model, layers, initial_fraction, groups[:, :size, :size])


def _steps(model: BackwardTracing, layers: Layers, seed: float, groups: Floats) -> Iterator[Step]:
    n_layers, size, _ = groups.shape
    moves = list_moves(size)
    chances = move_chances(model, moves)
    actions = [_holding(held, moves, chances) for held in (_SILENT, _REPORTER)]
    traces = model.transmission * model.tracing
    shares = np.array([1 - model.reporting, model.reporting])

    # [held, layer]: the chance that a group has not infected the held person.
    spared = np.ones((2, n_layers))
    # [held, layer, silent, reporters, spreaders not traced elsewhere, spreaders who are]
    states = np.zeros((2, n_layers, size, size, size, size))
    would_trace = np.minimum(groups.sum(axis=1) @ any_of(size - 1, traces * (1 - seed)), 1.0)
    for a in range(n_layers):
        start = np.zeros((1, size, size, size))
        start[0, ..., 0] = groups[a]
        traced = float(layers.drop(spared[_SILENT], would_trace, (a,)) / layers.mean[a])
        states[:, a] = _hear_from_outside(start, 1 - seed, (0, 0), _split(seed, seed * traced))

    yield Step(seed, seed, 1 - seed, 0.0)
    being_traced = seed * shares[_SILENT] * layers.drop(spared[_SILENT], would_trace)
    quarantined = seed * model.reporting
    while True:
        after, infects = np.empty((2, n_layers, size, size, size)), np.empty((2, n_layers, size))
        for held, (sparing, infecting) in enumerate(actions):
            flat = states[held].reshape(n_layers, size**4).T
            after[held] = (sparing @ flat).T.reshape(after.shape[1:])
            infects[held] = (infecting @ flat).T
        flux = np.minimum(infects.sum(axis=2), spared)

        # Reporters first: those who stay susceptible are the ones who can trace in the next step.
        reaching = [(spared[_REPORTER], flux[_REPORTER])]
        stays = [1 - _hazards(layers, a, spared[_REPORTER], reaching)[0] for a in range(n_layers)]
        tracing_flux, would_trace = np.empty(n_layers), np.empty(n_layers)
        for a, stay in enumerate(stays):
            anyone = any_of(size - 1, traces * stay)
            tracing_flux[a] = infects[_SILENT, a] @ anyone
            would_trace[a] = tracing_flux[a] + after[_SILENT, a].sum(axis=(0, 2)) @ anyone
        before = spared[_SILENT]
        would_trace = np.minimum(would_trace, before)
        quiet = before - would_trace
        quiet_flux = np.clip(flux[_SILENT] - tracing_flux, 0, quiet)

        events = [(before, flux[_SILENT]), (quiet, quiet_flux), (before, would_trace)]
        for a, stay in enumerate(stays):
            caught, caught_and_free, traced = _hazards(layers, a, before, events)
            # Among hubs nearly everyone caught is traced, so the free must not be a difference.
            inside, outside = _split(1.0, traced), _split(caught, caught_and_free)[::-1]
            states[:, a] = _hear_from_outside(after[:, a], stay, inside, outside)

        new = (1 - seed) * shares * [layers.drop(*pair) for pair in zip(spared, flux, strict=True)]
        spared = spared - flux
        quarantined += new[_REPORTER] + being_traced
        susceptible = (1 - seed) * shares @ [layers.pgf(chance) for chance in spared]
        yield Step(float(new.sum()), float(new[_SILENT]), float(susceptible), float(quarantined))
        untraced = (1 - seed) * shares[_SILENT] * layers.drop(quiet, quiet_flux)
        being_traced = max(new[_SILENT] - untraced, 0.0)


def _hazards(
    layers: Layers, a: int, spared: Floats, events: list[tuple[Floats, Floats]]
) -> list[float]:
    """Chances of events in the other groups of a layer-a member whom those have spared so far.

    An event (all, some) is that each group does one thing, and at least one does a part of it.
    """
    unharmed = float(layers.pgf(spared, (a,)))
    if unharmed == 0:
        return [0.0] * len(events)
    return [min(float(layers.drop(*event, (a,))) / unharmed, 1.0) for event in events]


def _split(whole: float, part: float) -> tuple[float, float]:
    """The rest of a chance and a part of it, with rounding kept in bounds."""
    part = min(max(part, 0.0), whole)
    return whole - part, part


def _holding(held: int, moves: Moves, chances: Floats) -> tuple[csr_array, csr_array]:
    """One step in a group with a held member, as two matrices that act on the others' state.

    The first spares the held member and leads to (silent, reporters, new spreaders). The second
    infects them and leads to the number of reporters left.
    """
    size = moves.size
    before = np.array([moves.silent, moves.reporters])
    left = np.array([moves.silent_left, moves.reporters_left])
    free = moves.untraced + moves.traced_here
    others = before.copy()
    others[held] -= 1
    source = np.ravel_multi_index((*others, free, moves.traced_elsewhere), (size,) * 4, mode="clip")

    # Members of one sort are interchangeable, so the held one is any of them with equal chance.
    each = chances / np.maximum(before[held], 1)
    sparing, infecting = each * left[held], each * (before[held] - left[held])
    new_spreaders = before[_SILENT] - left[_SILENT]
    others_left = left.copy()
    others_left[held] -= 1
    target = np.ravel_multi_index((*others_left, new_spreaders), (size,) * 3, mode="clip")

    def matrix(weights: Floats, rows: Counts, n: int) -> csr_array:
        # The moves whose indices were clipped above are impossible, and have no weight.
        used = weights > 0
        return csr_array((weights[used], (rows[used], source[used])), shape=(n, size**4))

    return matrix(sparing, target, size**3), matrix(infecting, left[_REPORTER], size)


def _hear_from_outside(
    after: Floats, reporter_stays: float, inside: tuple[float, float], outside: tuple[float, float]
) -> Floats:
    """Let the other groups act on the members of groups in state [held, silent, reporters, new].

    `inside` gives the chances that someone infected here will be free, or be traced elsewhere.
    `outside` gives those that a silent member is infected elsewhere, and will be free, or traced.
    """
    size = after.shape[1]
    after = np.einsum("hsrj,rk->hskj", after, thinning(size - 1, reporter_stays))
    free, traced = np.indices((size, size))
    total = np.minimum(free + traced, size - 1)
    kinds = thinning(size - 1, inside[0])[total, free] * (free + traced < size)
    split = after[..., total] * kinds

    # Horner's rule in the number of silent members: each stays, or becomes one more spreader.
    # Many silent members leave room for few others, so the table starts small and grows.
    stays = max(1 - sum(outside), 0.0)
    state: Floats = split[:, -1:, :1, :1, :1]
    for room in range(2, size + 1):
        previous, state = state, np.zeros((len(after), room, room, room, room))
        state[:, 1:, :-1, :-1, :-1] = stays * previous
        state[:, :-1, :-1, 1:, :-1] += outside[0] * previous
        state[:, :-1, :-1, :-1, 1:] += outside[1] * previous
        state[:, 0] += split[:, size - room, :room, :room, :room]
    return state
