"""Checks of the paper's parameters, which may be sympy symbols."""

from typing import Any, TypeAlias

import sympy

from cliquetrace._checks import probability, whole_number

# A number or a sympy expression. sympy ships no usable types.
Value: TypeAlias = Any


def count_or_symbol(name: str, value: Value, minimum: int) -> None:
    if not _has_symbols(value):
        whole_number(name, value, minimum)


def probability_or_symbol(name: str, value: Value) -> None:
    if not _has_symbols(value):
        probability(name, value)


def _has_symbols(value: Value) -> bool:
    return isinstance(value, sympy.Expr) and bool(value.free_symbols)
