"""What a chapter is written with: sizes, sweeps, figures, claims and statistics."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cliquetrace.book import stats, style
    from cliquetrace.book._chapter import Chapter

__all__ = ["Chapter", "stats", "style"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the command line starts without matplotlib and IPython.
    if name == "Chapter":
        return import_module("cliquetrace.book._chapter").Chapter
    if name in __all__:
        return import_module(f"cliquetrace.book.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
