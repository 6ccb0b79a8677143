"""Carry words along links: from listed people to their contacts, directly or through groups."""

from typing import NamedTuple

import numpy as np

from cliquetrace._jit import routine, template
from cliquetrace._random import CERTAIN, Word
from cliquetrace.networks._network import Network
from cliquetrace.networks._rows import Indices, Rows
from cliquetrace.simulation._coins import toss_words
from cliquetrace.simulation._runs import Halt
from cliquetrace.simulation._sets import ONE, ZERO
from cliquetrace.simulation._walk import Walk, list_links, list_rows
from cliquetrace.simulation._words._lists import Listed, Words, new_listed, new_words


class Links(NamedTuple):
    """What one thread needs to carry words over a network."""

    #: The runs in which each link is open, in the order of ``list_links``. Empty if all are.
    opened: Words
    #: Each person's first link.
    start: Indices
    #: The runs that have reached each group, and those groups as a list.
    in_group: Words
    groups: Listed
    #: 0, 1, 2 and so on, for every person.
    numbers: Indices


def _sizes(network: Network, opening: Word) -> tuple[int, int]:
    """The groups and the links that need a word, if links open with this threshold."""
    people, groups, _ = network._route
    n_links = people.n_items if groups is None else network._meetings + groups.n_items
    return 0 if groups is None else groups.n_rows, 0 if opening == CERTAIN else n_links


def links_bytes(network: Network, opening: Word) -> int:
    n_groups, n_links = _sizes(network, opening)
    return 8 * network.n_people + 20 * n_groups + 8 * n_links


def _first_links(people: Rows, groups: Rows) -> Indices:
    ends = np.zeros(people.n_items + 1, dtype=np.uint32)
    np.cumsum(groups.lengths()[people.items[: people.n_items]], out=ends[1:])
    return ends[people.start]


def new_links(network: Network, opening: Word) -> Links:
    people, groups, _ = network._route
    n_groups, n_links = _sizes(network, opening)
    start = people.start if groups is None or not n_links else _first_links(people, groups)
    numbers = np.arange(max(network.n_people, n_groups), dtype=np.uint32)
    return Links(new_words(n_links), start, new_words(n_groups), new_listed(n_groups), numbers)


@routine
def toss_links(walk: Walk, links: Links, threshold: Word, halt: Halt) -> None:
    everybody = links.numbers[: len(links.start) - 1]
    for first in range(0, len(everybody) if len(links.opened) else 0, walk.block):
        if halt[0]:
            break
        count = list_links(walk, everybody[first : first + walk.block])
        opened = links.opened[links.start[first] :]
        toss_words(walk.coins, 0, threshold, walk.sources, walk.targets, count, opened)


@routine
def toss_people(walk: Walk, links: Links, toss: int, threshold: Word, words: Words) -> None:
    n_people = np.uint64(len(links.start) - 1)
    toss_words(walk.coins, toss, threshold, links.numbers, links.numbers, n_people, words)


@template
def _block(walk: Walk, listed: Listed, first: int) -> tuple[Indices, Words]:
    end = min(first + walk.block, np.int64(listed.length[0]))
    return listed.who[first:end], listed.runs[first:end]


@routine
def reach_by_open_links(walk: Walk, links: Links, senders: Listed, reached: Words) -> None:
    """Add the senders' runs to those of their contacts, where the link between them is open."""
    start, opened = links.start, links.opened
    if not walk.through_groups:
        targets = walk.people.items
        for index in range(senders.length[0]):
            person, sent = senders.who[index], senders.runs[index]
            for link in range(start[person], start[person + ONE]):
                reached[targets[link]] |= sent & opened[link]
        return
    for first in range(0, np.int64(senders.length[0]), walk.block):
        people, runs = _block(walk, senders, first)
        list_links(walk, people)
        targets, place = walk.targets, ZERO
        for index in range(len(people)):
            sent = runs[index]
            for link in range(start[people[index]], start[people[index] + ONE]):
                reached[targets[place]] |= sent & opened[link]
                place += ONE


@routine
def reach_all(walk: Walk, links: Links, senders: Listed, reached: Words) -> None:
    """Add the senders' runs to those of all their contacts."""
    if not walk.through_groups:
        _reach_rows(walk, links, walk.people, senders, reached)
        return
    in_group, groups, length = links.in_group, links.groups, ZERO
    _reach_rows(walk, links, walk.people, senders, in_group)
    for group in range(walk.groups.start.size - 1):
        groups.who[length], groups.runs[length] = group, in_group[group]
        length += np.uint64(in_group[group] != 0)
        in_group[group] = 0
    groups.length[0] = length
    _reach_rows(walk, links, walk.groups, groups, reached)


@routine
def _reach_rows(walk: Walk, links: Links, rows: Rows, senders: Listed, reached: Words) -> None:
    targets, places = walk.targets, walk.sources
    for first in range(0, np.int64(senders.length[0]), walk.block):
        chosen, runs = _block(walk, senders, first)
        for link in range(list_rows(rows, chosen, links.numbers, targets, places)):
            reached[targets[link]] |= runs[places[link]]
