"""One network: labelled people, and either their contacts or their groups."""

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cliquetrace import _checks
from cliquetrace.networks._labels import LabelIndex
from cliquetrace.networks._projection import contact_counts, project
from cliquetrace.networks._rows import Indices, Rows, blank_rows, check_index, members_of_groups

# Up to this many entries, contact lists stay in cache and are quicker to walk than groups.
_SMALL_PROJECTION = 2**21


class Network:
    """People and their contacts. A network never changes once it is made.

    Make one with :meth:`Population.sample`, :func:`read_network` or a ``from_`` method.
    Contacts have no direction and no weight, nobody is their own contact, and two people who
    share several groups are one contact.

    Attributes
    ----------
    labels : sequence
        The label of each person.
    reading : object or None
        For a network from :func:`read_network`, how the file was understood. Print it.

    Examples
    --------
    >>> office = Network.from_groups([["Ada", "Bo", "Cy"], ["Bo", "Cy", "Di"]])
    >>> office.n_people, office.n_contacts, office.n_groups
    (4, 5, 2)
    """

    reading: Any = None

    def __init__(self, _people: Rows, _groups: Rows | None, _labels: Sequence[Hashable]) -> None:
        # A person's row lists their groups or, in a network without groups, their contacts.
        self._people, self._groups = _people, _groups
        self.labels = _labels if isinstance(_labels, range) else tuple(_labels)

    @classmethod
    def from_groups(
        cls, groups: Iterable[Iterable[Hashable]], people: Iterable[Hashable] | None = None
    ) -> "Network":
        """The network in which all members of each group are in contact.

        ``people`` lists everybody, including those in no group, and fixes their order.
        """
        index = LabelIndex(people)
        members, sizes = index.number_rows("groups", groups)
        group = np.repeat(np.arange(len(sizes)), sizes)
        return cls._from_memberships(members, group, len(sizes), index.labels())

    @classmethod
    def from_edges(
        cls, edges: Iterable[Iterable[Hashable]], people: Iterable[Hashable] | None = None
    ) -> "Network":
        """The network with these pairs of people in contact.

        ``people`` lists everybody, including those with no contact, and fixes their order.
        """
        index = LabelIndex(people)
        ends, sizes = index.number_rows("edges", edges)
        if len(wrong := np.flatnonzero(sizes != 2)):
            raise ValueError(
                f"each of edges must be a pair of people, but edge {wrong[0]} "
                f"has {sizes[wrong[0]]} entries"
            )
        return cls._from_pairs(ends[::2], ends[1::2], index.labels())

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """The network of an undirected networkx graph. Attributes are ignored."""
        if graph.is_directed():
            raise ValueError(
                "the graph is directed, but contacts go both ways; pass graph.to_undirected()"
            )
        return cls.from_edges(graph.edges(), people=graph)

    @classmethod
    def from_sparse(cls, matrix: Any) -> "Network":
        """The network whose contacts are the non-zero entries of a symmetric sparse matrix."""
        from scipy import sparse

        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"the matrix must be square, got shape {matrix.shape}")
        _check_size(matrix.shape[0], matrix.size)
        entries = sparse.csr_array(matrix, copy=True)
        entries.sum_duplicates()
        if np.isnan(entries.data).any():
            raise ValueError("the matrix contains NaN, which is neither a contact nor none")
        present = entries != 0
        if (present != present.T).nnz:
            raise ValueError(
                "the matrix is not symmetric, so it is a directed graph, but contacts go both "
                "ways; pass matrix + matrix.T"
            )
        first, second = sparse.triu(present).nonzero()
        return cls._from_pairs(first, second, range(matrix.shape[0]))

    @classmethod
    def _from_pairs(
        cls, first: ArrayLike, second: ArrayLike, labels: Sequence[Hashable]
    ) -> "Network":
        first, second = np.asarray(first), np.asarray(second)
        _check_size(len(labels), 2 * len(first))
        distinct = first != second
        first, second = first[distinct], second[distinct]
        ends = np.concatenate([first, second]), np.concatenate([second, first])
        return cls(_distinct_rows(*ends, (len(labels), len(labels))), None, labels)

    @classmethod
    def _from_memberships(
        cls, person: ArrayLike, group: ArrayLike, n_groups: int, labels: Sequence[Hashable]
    ) -> "Network":
        _check_size(len(labels), np.size(person))
        people = _distinct_rows(person, group, (len(labels), n_groups))
        sizes = np.bincount(people.items[: people.n_items], minlength=n_groups)
        return cls(people, members_of_groups(people, sizes), labels)

    @property
    def n_people(self) -> int:
        """The number of people."""
        return self._people.n_rows

    @property
    def n_contacts(self) -> int:
        """The number of pairs of people who are in contact."""
        return int(self._contact_counts.sum(dtype=np.uint64)) // 2

    @property
    def n_groups(self) -> int | None:
        """The number of groups, or ``None`` for a network that was given as pairs."""
        return None if self._groups is None else self._groups.n_rows

    def groups(self) -> Iterator[list[Hashable]]:
        """The labels of the members of each group."""
        if self._groups is None:
            raise ValueError("this network was given as pairs of people, so it has no groups")
        start, members = self._groups
        return ([self.labels[m] for m in members[a:b].tolist()] for a, b in pairwise(start))

    def to_sparse(self) -> Any:
        """The adjacency matrix as a SciPy sparse array, in the order of ``labels``."""
        from scipy import sparse

        _checks.fits_in_memory(f"a matrix of {self.n_contacts:,} contacts", 40 * self.n_contacts)
        start, items = self._contacts()
        index = np.int32 if max(start[-1], self.n_people) < 2**31 else np.int64
        parts = np.ones(start[-1]), items[: start[-1]].astype(index), start.astype(index)
        matrix = sparse.csr_array(parts, shape=(self.n_people, self.n_people))
        matrix.sort_indices()
        return matrix

    def to_networkx(self) -> Any:
        """The contacts as a networkx graph whose nodes are ``labels``."""
        import networkx as nx
        from scipy import sparse

        needed = 300 * (self.n_people + self.n_contacts)
        _checks.fits_in_memory(f"a networkx graph of {self.n_contacts:,} contacts", needed)
        first, second = sparse.triu(self.to_sparse()).nonzero()
        graph, labels = nx.Graph(), self.labels
        graph.add_nodes_from(labels)
        pairs = zip(first.tolist(), second.tolist(), strict=True)
        graph.add_edges_from((labels[a], labels[b]) for a, b in pairs)
        return graph

    def _contacts(self) -> Rows:
        if self._groups is None:
            return self._people
        return project(self._people, self._groups, self._contact_counts)

    @cached_property
    def _contact_counts(self) -> Indices:
        if self._groups is None:
            return self._people.lengths()
        return contact_counts(self._people, self._groups)

    @cached_property
    def _meetings(self) -> int:
        """Ordered pairs in contact, counted once for each group that they share."""
        if self._groups is None:
            return self._people.n_items
        sizes = self._groups.lengths()
        return int(np.einsum("i,i->", sizes, sizes, dtype=np.uint64)) - self._groups.n_items

    @cached_property
    def _route(self) -> tuple[Rows, Rows | None, int]:
        """The quicker way to a person's contacts, and a bound on the entries met along it."""
        people, groups = self._people, self._groups
        if groups is not None and self._meetings <= max(_SMALL_PROJECTION, groups.n_items):
            people, groups = self._contacts(), None
        reach = int(people.lengths().max(initial=1))
        if groups is not None:
            reach = min(reach * int(groups.lengths().max()), groups.n_items)
        return people, groups, reach

    def _fingerprint(self) -> str:
        """A hash of the people, their order and their contacts."""
        digest = hashlib.sha256(repr((self.n_groups, self.labels)).encode())
        digest.update(self._people.start.data)
        digest.update(self._people.items[: self._people.n_items].data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        if self._groups is None:
            return f"<Network n_people={self.n_people:_} n_contacts={self.n_contacts:_}>"
        return f"<Network n_people={self.n_people:_} n_groups={self.n_groups:_}>"


def as_network(network: Any) -> Network:
    """Convert a networkx graph or a sparse matrix; leave a ``Network`` as it is."""
    if isinstance(network, Network):
        return network
    if hasattr(network, "is_directed"):
        return Network.from_networkx(network)
    if hasattr(network, "tocsr"):
        return Network.from_sparse(network)
    raise ValueError(
        "network must be a Network, a networkx graph or a SciPy sparse matrix, got "
        f"{type(network).__name__}; a Population gives a Network through .sample(n_people)"
    )


def _check_size(n_people: int, n_entries: int) -> None:
    check_index("people", n_people)
    check_index("memberships or contact ends", n_entries)
    _checks.fits_in_memory(f"a network of {n_people:,} people", 24 * n_people + 32 * n_entries)


def _distinct_rows(row: ArrayLike, item: ArrayLike, shape: tuple[int, int]) -> Rows:
    from scipy import sparse

    matrix = sparse.coo_array((np.ones(np.size(row), dtype=bool), (row, item)), shape=shape).tocsr()
    rows = blank_rows(np.diff(matrix.indptr), "memberships or contact ends")
    rows.items[: rows.n_items] = matrix.indices
    return rows
