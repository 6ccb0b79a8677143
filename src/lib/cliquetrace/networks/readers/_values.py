"""What a cell looks like, and what it stands for."""

import math
import re
from typing import Any

import numpy as np

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
DIGIT = re.compile(r"\d")
_WHOLE = re.compile(r"[-+]?\d{1,18}", re.ASCII)

MISSING = frozenset(
    {"na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "nil", "unknown", "missing"}
    | {
        "-",
        "--",
        "?",
        ".",
        "\\n",
        "n.a.",
        "#div/0!",
        "#ref!",
        "#value!",
        "#name?",
        "#num!",
        "#null!",
    }
)
TOTAL = re.compile(
    r"(grand |sub-?)?((totals?|totaal|summe|gesamt)\b.*|(sum|all)( ?[:=] ?\d+|\W*))", re.IGNORECASE
)
_TICKS = dict.fromkeys(["x", "true", "yes", "y", "present"], 1.0)
_TICKS |= dict.fromkeys(["false", "no", "n", "absent"], 0.0)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_whole(cell: str) -> bool:
    return _WHOLE.fullmatch(cell) is not None


def has_digit(cell: str) -> bool:
    return DIGIT.search(cell) is not None


def amount(cell: str) -> float:
    """The number that a cell stands for, with a tick as 1; NaN if there is none."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return _TICKS.get(cell.lower(), math.nan)


def text_of(value: Any) -> str:
    """A value from a sheet or a DataFrame, as a file would hold it."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        # A column of whole numbers turns into floats as soon as one is missing.
        if value.is_integer() and -(2**53) < value < 2**53:
            return str(int(value))
        return "" if math.isnan(value) else str(value)
    return str(value).strip()
