import io
import sys
from types import SimpleNamespace

import pytest
from sweep_helpers import cut_finely, mixed_plan

import cliquetrace as ct
from cliquetrace.simulation._sweep import _progress


@pytest.fixture(autouse=True)
def no_delay(monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)


def test_a_callable_sees_the_share_rise_and_start_from_the_store(monkeypatch, tmp_path):
    cut_finely(monkeypatch)
    fresh, resumed = [], []
    ct.sweep(mixed_plan()[:2], rng=1, store=tmp_path, progress=fresh.append)
    ct.sweep(mixed_plan(), rng=1, store=tmp_path, progress=resumed.append)
    assert fresh == sorted(fresh)
    assert (fresh[0], fresh[-1], len(set(fresh))) == (0, 1, 1 + 41 + 30)
    assert 0 < resumed[0] < resumed[-1] == 1


@pytest.mark.parametrize(
    ("terminal", "progress", "shown"),
    [(True, None, True), (True, False, False), (False, None, False), (False, True, True)],
)
def test_the_bar_shows_in_a_terminal_or_on_request(monkeypatch, terminal, progress, shown):
    screen = type("Screen", (io.StringIO,), {"isatty": lambda _: terminal})()
    monkeypatch.setattr(sys, "stderr", screen)
    ct.sweep(mixed_plan(), progress=progress)
    assert "left" in screen.getvalue() if shown else screen.getvalue() == ""
    assert "\n" not in screen.getvalue()


@pytest.mark.parametrize("live", [True, False])
def test_a_live_notebook_has_a_bar_that_ends_empty_and_a_page_has_none(monkeypatch, capsys, live):
    shown = []

    def display(content, **_):
        shown.append(content)
        return SimpleNamespace(update=display)

    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": live}})
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    ct.sweep(mixed_plan())
    assert ("left" in shown[0]["text/plain"] and shown[-1] == {}) if live else shown == []
    assert capsys.readouterr() == ("", "")
