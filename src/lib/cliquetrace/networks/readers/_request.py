"""The options of `read_network`: checked on the way in, and spelled out in messages."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeAlias

from cliquetrace.networks._formats import FORMATS
from cliquetrace.networks.readers._values import text_of

#: A column, by its name or its position.
Key: TypeAlias = str | int
RECORDS = "records"


class Placeholder(str):
    """A word in a message that the user replaces, such as COLUMN."""


def as_arguments(**options: object) -> str:
    """Options as Python takes them. The value ``...`` gives only the option's name."""
    return ", ".join(f"{name}={_literal(value)}" for name, value in options.items())


def _literal(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, bool | Placeholder):
        return str(value)
    return "" if value is ... else json.dumps(value, ensure_ascii=False)


@dataclass
class Request:
    format: str | None
    columns: Any
    header: bool | None
    encoding: str | None
    weight: Any
    #: Once checked, the codes for each column, or under None for all.
    missing: Any
    sheet: str | None
    member: str | None
    #: Writes options as the caller would type them. Every message goes through it.
    spell: Callable[..., str] = as_arguments

    def __post_init__(self) -> None:
        self._require(self.format in (None, *FORMATS), "format", f"be one of {', '.join(FORMATS)}")
        # To pandas, header=0 means that there is one.
        either = f"be left out, or be {self.spell(header=True)} or {self.spell(header=False)}"
        self._require(isinstance(self.header, bool | None), "header", either)
        by_kind = isinstance(self.weight, Mapping) and _are_keys(list(self.weight), fewest=1)
        self._require(
            self.weight is None or by_kind or _are_keys([self.weight]),
            "weight",
            f'be a column or an attribute, "{RECORDS}", true, false, or a weight for each column '
            f"of groups, as in {self.spell(weight={'home': 3, 'work': 1})}",
        )
        if self.columns is not None:
            keys = self.columns.tolist() if hasattr(self.columns, "tolist") else self.columns
            example = self.spell(columns=["source", "target"])
            wanted = f"list two or more names or positions from 0, as in {example}"
            # One column of groups is stopped later, with advice on the lists in its cells.
            self._require(_are_keys(keys, 1 if self.format == "groups" else 2), "columns", wanted)
            self.columns = [key if isinstance(key, str) else int(key) for key in keys]
        if self.missing is not None:
            given = self.missing if isinstance(self.missing, Mapping) else {None: self.missing}
            self.missing = {key: self._codes(key, codes) for key, codes in given.items()}

    def _codes(self, key: object, codes: Any) -> list[str]:
        codes = [codes] if isinstance(codes, str) or not isinstance(codes, Iterable) else [*codes]
        plain = all(isinstance(code, str | Real) and not isinstance(code, bool) for code in codes)
        example = self.spell(missing=["NA", "-1"])
        wanted = f"list the missing values, as in {example}, or give such a list for each column"
        self._require(plain and (key is None or _are_keys([key])), "missing", wanted)
        return list(map(text_of, codes))

    def _require(self, holds: bool, option: str, wanted: str) -> None:
        if not holds:
            name = self.spell(**{option: ...}).removesuffix("=")
            raise ValueError(f"{name} must {wanted}; got {getattr(self, option)!r}")

    @property
    def is_explicit(self) -> bool:
        """Whether the caller has said what the data are, which settles most doubts."""
        return bool(self.format or self.columns)

    @property
    def codes(self) -> list[str]:
        """The codes for a missing value, in any column."""
        return [code for codes in (self.missing or {}).values() for code in codes]

    @property
    def has_no_codes(self) -> bool:
        """Whether the caller has said so, with ``missing=[]``."""
        return bool(self.missing == {None: []})

    @property
    def wants_weights(self) -> bool:
        return self.weight is not None and self.weight is not False

    @property
    def weight_keys(self) -> list[Key]:
        """The columns of a table that `weight` names."""
        if isinstance(self.weight, Mapping):
            return list(self.weight)
        if not self.wants_weights or self.weight == RECORDS:
            return []
        return ["weight" if self.weight is True else self.weight]

    @property
    def attribute(self) -> str:
        """The name under which a graph or a matrix would hold its weights."""
        return self.weight if isinstance(self.weight, str) and self.weight != RECORDS else "weight"


def _are_keys(keys: Any, fewest: int = 1) -> bool:
    if isinstance(keys, str) or not isinstance(keys, Sequence) or len(keys) < fewest:
        return False
    return all(isinstance(k, str) or (isinstance(k, Integral) and int(k) >= 0) for k in keys)
