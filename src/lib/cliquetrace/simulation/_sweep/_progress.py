"""A progress bar with the time left, for terminals and live notebooks."""

import contextlib
import io
import sys
from collections.abc import Callable, Iterator
from typing import Any

Report = Callable[[float], object]

_LAYOUT = "{percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} left"
_QUIET_SECONDS = 1.0


@contextlib.contextmanager
def reporting(progress: bool | Report | None, already: float) -> Iterator[Report]:
    """Give a function that takes the share of the work done; `already` came from the store."""
    if callable(progress):
        yield progress
        return
    notebook = _in_live_notebook()
    watched = notebook or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if progress is None else progress):
        yield lambda share: None
        return

    from tqdm import tqdm

    bar = tqdm(
        total=1.0,
        initial=already,
        file=_NotebookLine() if notebook else sys.stderr,
        bar_format=_LAYOUT,
        ncols=70 if notebook else None,
        leave=False,
        delay=0 if progress else _QUIET_SECONDS,
        miniters=0,
        smoothing=0,  # Experiments differ in cost, so the overall rate predicts best.
    )
    with bar:
        yield lambda share: bar.update(share - bar.n)


def _in_live_notebook() -> bool:
    """Whether a person runs this cell. Tools that execute notebooks for pages forbid input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    if not hasattr(kernel, "get_parent"):
        return False
    return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))  # type: ignore[union-attr]


class _NotebookLine(io.TextIOBase):
    """One output that is rewritten in place and ends empty. It needs no widgets."""

    encoding = "utf-8"
    _display: Any = None

    def write(self, text: str) -> int:
        line = text.strip()
        content = {"text/plain": line} if line else {}
        if self._display is not None:
            self._display.update(content, raw=True)
        elif line:
            show = sys.modules["IPython.display"].display
            self._display = show(content, raw=True, display_id=True)
        return len(text)
