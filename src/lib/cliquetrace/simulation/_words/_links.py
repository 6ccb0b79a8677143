"""Carry words along links: from listed people to their contacts, directly or through groups."""

from typing import NamedTuple

import numpy as np

from cliquetrace._jit import routine, template
from cliquetrace._random import CERTAIN, Word, link_position
from cliquetrace.networks._network import Network
from cliquetrace.networks._rows import Indices, Rows
from cliquetrace.simulation._coins import toss_words
from cliquetrace.simulation._sets import ONE, ZERO, new_list
from cliquetrace.simulation._walk import Walk, list_links, list_rows, select_links
from cliquetrace.simulation._words._lists import Listed, Words, fill, new_listed, new_words

# If fewer than one person in so many sends, to toss their links again beats reading all pairs.
_FEW = 14
# Links that are tossed again in one go.
_CHUNK = 1024
_TOSS = np.int64(0)
# The most bands of people, and the bits of the narrowest's width.
_BANDS, _NARROWEST_BAND = 16, np.uint64(13)


class Links(NamedTuple):
    """What one thread needs to carry words over a network."""

    #: A link is open with the probability of this threshold.
    opening: Word
    #: Each pair in contact, and the runs in which its link is open. Empty if all are.
    lower: Indices
    higher: Indices
    opened: Words
    n_pairs: Words
    #: The runs in which a person has sent so far, and room for the coins of some links.
    sent: Words
    tossed: Words
    #: The runs that have reached each group, and those groups as a list.
    in_group: Words
    groups: Listed
    #: 0, 1, 2 and so on, for every person.
    numbers: Indices


def _sizes(network: Network, opening: Word) -> tuple[int, int, int]:
    """The groups, senders and pairs that need a word, if links open with this threshold."""
    people, groups, _ = network._route
    n_groups = 0 if groups is None else groups.n_rows
    if opening == CERTAIN:
        return n_groups, 0, 0
    return n_groups, network.n_people, (network._meetings if n_groups else people.n_items) // 2


def links_bytes(network: Network, opening: Word) -> int:
    n_groups, n_senders, n_pairs = _sizes(network, opening)
    return 4 * max(network.n_people, n_groups) + 20 * n_groups + 8 * n_senders + 16 * n_pairs


def new_links(network: Network, opening: Word) -> Links:
    n_groups, n_senders, n_pairs = _sizes(network, opening)
    return Links(
        opening=np.uint64(opening),
        lower=new_list(n_pairs),
        higher=new_list(n_pairs),
        opened=new_words(n_pairs + 1),
        n_pairs=new_words(1),
        sent=new_words(n_senders),
        tossed=new_words(_CHUNK),
        in_group=new_words(n_groups),
        groups=new_listed(n_groups),
        numbers=np.arange(max(network.n_people, n_groups), dtype=np.uint32),
    )


@template
def _everybody(walk: Walk, links: Links) -> Indices:
    return links.numbers[: len(walk.people.start) - 1]


@routine
def _list_pairs(walk: Walk, links: Links) -> None:
    """Sort the pairs into bands by their higher person, so that a band's people stay in cache."""
    everybody, unsorted, ends, n_pairs = _everybody(walk, links), links.opened, links.tossed, ZERO
    for first in range(0, len(everybody), walk.block):
        for link in range(list_links(walk, everybody[first : first + walk.block])):
            source, target = walk.sources[link], walk.targets[link]
            unsorted[n_pairs] = link_position(source, target)
            n_pairs += np.uint64(source < target)
    shift = _NARROWEST_BAND
    while np.uint64(len(everybody)) >> shift >= _BANDS:
        shift += ONE
    fill(ends, ZERO)
    for pair in unsorted[:n_pairs]:
        ends[(np.uint32(pair) >> shift) + ONE] += ONE
    for index in range(_BANDS):
        ends[index + 1] += ends[index]
    for pair in unsorted[:n_pairs]:
        band = np.uint32(pair) >> shift
        links.lower[ends[band]], links.higher[ends[band]] = pair >> np.uint64(32), pair
        ends[band] += ONE
    links.n_pairs[0] = n_pairs


@template
def toss_links(walk: Walk, links: Links) -> None:
    """Begin a word: nobody has sent yet, and every pair tosses its coins."""
    if len(links.sent) and not links.n_pairs[0]:
        _list_pairs(walk, links)
    fill(links.sent, ZERO)
    count = links.n_pairs[0]
    toss_words(walk.coins, _TOSS, links.opening, links.lower, links.higher, count, links.opened)


@template
def toss_people(walk: Walk, links: Links, toss: int, threshold: Word, words: Words) -> None:
    everybody = _everybody(walk, links)
    count = np.uint64(len(everybody))
    toss_words(walk.coins, np.int64(toss), threshold, everybody, everybody, count, words)


@template
def _block(walk: Walk, listed: Listed, first: int) -> tuple[Indices, Words]:
    end = min(first + walk.block, np.int64(listed.length[0]))
    return listed.who[first:end], listed.runs[first:end]


@routine
def reach_by_open_links(walk: Walk, links: Links, senders: Listed, reached: Words) -> None:
    """Add the senders' runs to those of their contacts, where the link between them is open."""
    sent = links.sent
    for index in range(senders.length[0]):
        sent[senders.who[index]] |= senders.runs[index]
    if _FEW * np.int64(senders.length[0]) < len(sent):
        for first in range(0, np.int64(senders.length[0]), walk.block):
            _reach_from(walk, links, _block(walk, senders, first)[0], reached)
        return
    # Earlier senders send again, to those whom they have reached already.
    for pair in range(links.n_pairs[0]):
        one, other, opened = links.lower[pair], links.higher[pair], links.opened[pair]
        reached[one] |= sent[other] & opened
        reached[other] |= sent[one] & opened


@routine
def _reach_from(walk: Walk, links: Links, people: Indices, reached: Words) -> None:
    count, sent, tossed = list_links(walk, people), links.sent, links.tossed
    for link in range(count):
        walk.flags[link] = sent[walk.sources[link]] & ~reached[walk.targets[link]] != 0
    useful: Word = np.int64(select_links(walk, count))
    for first in range(0, useful, _CHUNK):
        sources, targets = walk.sources[first:], walk.targets[first:]
        count = np.uint64(min(_CHUNK, useful - first))
        toss_words(walk.coins, _TOSS, links.opening, sources, targets, count, tossed)
        for link in range(count):
            reached[targets[link]] |= sent[sources[link]] & tossed[link]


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
