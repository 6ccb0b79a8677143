"""The Hypergraph Interchange Format (HIF): each of its edges is a group."""

import json
import re
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _build, _limits
from cliquetrace.networks.readers._reading import Notes, Unreadable, quoted


def _is_id(value: Any) -> bool:
    return type(value) in (str, int) or (type(value) is float and value.is_integer())


# For each field of the standard: its test, and what the test asks for.
_FIELDS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "network-type": (
        lambda value: value in ("undirected", "directed", "asc"),
        "undirected, directed or asc",
    ),
    "direction": (lambda value: value in ("head", "tail"), "head or tail"),
    "weight": (lambda value: type(value) in (int, float), "a number"),
    **dict.fromkeys(("node", "edge"), (_is_id, "a string or an integer")),
    **dict.fromkeys(("metadata", "attrs"), (lambda value: type(value) is dict, "an object")),
    **dict.fromkeys(
        ("incidences", "nodes", "edges"), (lambda value: type(value) is list, "a list")
    ),
}
_ESCAPE = re.compile(rb"\\.", re.DOTALL)


def read(data: bytes, notes: Notes) -> Network:
    document = _parse(data)
    optional = ("network-type", "metadata", "nodes", "edges")
    _check(document, "the top level", ("incidences",), optional)
    people: dict[Hashable, int] = {}
    groups: dict[Hashable, int] = {}
    fields: set[str] = set()

    def records(name: str, required: tuple[str, ...], *more: str) -> Iterator[dict[str, Any]]:
        for position, record in enumerate(document.get(name, ())):
            _check(record, f"{name}[{position}]", required, ("weight", "attrs", *more))
            fields.update(key for key, value in record.items() if value != {})
            yield record

    for record in records("nodes", ("node",)):
        people.setdefault(record["node"], len(people))
    for record in records("edges", ("edge",)):
        groups.setdefault(record["edge"], len(groups))
    person, group = [], []
    for record in records("incidences", ("edge", "node"), "direction"):
        person.append(people.setdefault(record["node"], len(people)))
        group.append(groups.setdefault(record["edge"], len(groups)))

    if document.get("network-type") == "directed":
        fields.add("direction")
    names = {"weight": "weights", "direction": "directions", "attrs": "attributes"}
    notes.dropped += [name for field, name in names.items() if field in fields]
    for label in people:
        if type(label) is int and str(label) in people:
            notes.doubts.append(f"the number {label} and the text '{label}' are two people")
            break
    return _build.from_memberships(
        np.array(person, dtype=int), np.array(group, dtype=int), len(groups), list(people), notes
    )


def _parse(data: bytes) -> Any:
    if _nesting(data) > _limits.NESTING:
        raise Unreadable(f"its JSON is nested deeper than the limit of {_limits.NESTING} levels")
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Unreadable(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except ValueError as error:
        raise Unreadable(f"not valid HIF: {error}") from None


def _nesting(data: bytes) -> int:
    others = bytes(set(range(256)) - set(b'"[]{}'))
    marks = np.frombuffer(_ESCAPE.sub(b"", data).translate(None, others), dtype=np.uint8)
    outside_strings = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    steps = np.zeros(256, dtype=np.int8)
    steps[list(b"[{]}")] = 1, 1, -1, -1
    return int(np.cumsum(steps[outside_strings], dtype=np.int32).max(initial=0))


def _without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON parsers keep only the last of two equal keys, which would lose records unseen."""
    record = dict(items)
    if len(record) < len(items):
        keys = [key for key, _ in items]
        for key in _FIELDS:
            if keys.count(key) > 1:
                raise ValueError(f"an object has the field {key!r} twice")
    return record


def _check(record: Any, where: str, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    if type(record) is not dict:
        raise Unreadable(f"not valid HIF: {where} must be an object")
    for key in required:
        if key not in record:
            raise Unreadable(f"not valid HIF: {where} lacks the field {key!r}")
    for key, value in record.items():
        if key not in required and key not in optional:
            raise Unreadable(f"not valid HIF: {where} has the unknown field {quoted(key)}")
        test, expected = _FIELDS[key]
        if not test(value):
            raise Unreadable(
                f"not valid HIF: {key!r} in {where} must be {expected}, not {quoted(value)}"
            )
