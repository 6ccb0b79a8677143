import ast
import errno
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from sweep_helpers import TRIANGLES, assert_same, count_runs, cut_finely, mixed_plan

import cliquetrace as ct
from cliquetrace import _atomic
from cliquetrace._source import fingerprint
from cliquetrace.simulation._sweep import _code, _store

ALL_RUNS = sum(experiment.runs for experiment in mixed_plan())
PACKAGE = Path(ct.__file__).parent


@pytest.fixture(scope="module")
def unbroken():
    return ct.sweep(mixed_plan(), rng=1)


def stored_runs(store):
    ends = (map(int, path.stem.split("-")) for path in store.glob("*/*.npz"))
    return sum(stop - start for start, stop in ends)


def test_a_second_sweep_computes_nothing(tmp_path, monkeypatch, unbroken):
    cut_finely(monkeypatch)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path / "a" / "b"), unbroken)
    files = [path.name for path in tmp_path.rglob("*") if path.is_file()]
    assert sorted(files) == ["0-20.npz", "0-25.npz", "0-30.npz", "0-41.npz"]
    lengths = count_runs(monkeypatch)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=str(tmp_path / "a" / "b")), unbroken)
    assert lengths == []


@pytest.mark.parametrize("change", ["seed", "source", "numpy"])
def test_another_seed_or_other_code_is_never_served(tmp_path, monkeypatch, change):
    ct.sweep(mixed_plan(), rng=1, store=tmp_path)
    if change != "seed":
        monkeypatch.setitem(_code.CODE, change, "other")
    lengths = count_runs(monkeypatch)
    ct.sweep(mixed_plan(), rng=2 if change == "seed" else 1, store=tmp_path)
    assert sum(lengths) == ALL_RUNS


def test_the_fingerprint_covers_all_that_an_experiment_imports():
    reached, waiting = set(), [PACKAGE / "simulation" / "_experiment.py"]
    while waiting:
        reached.add(path := waiting.pop())
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("cliquetrace"):
                base = PACKAGE.joinpath(*node.module.split(".")[1:])
                found = [base.with_suffix(".py"), *(base / f"{n.name}.py" for n in node.names)]
                waiting += [file for file in found if file.exists() and file not in reached]
    covered = set(_code.computing_files())
    # These two raise errors and name caches; no result passes through them.
    assert {path.name for path in reached - covered} <= {"_checks.py", "_source.py"}
    assert not {path.name for path in covered} & {"_summary.py", "_estimate.py", "_store.py"}


def test_an_edit_changes_the_fingerprint(tmp_path):
    for folder in ("networks", "simulation"):
        shutil.copytree(PACKAGE / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__py*"))
    before = fingerprint(_code.computing_files(tmp_path))
    (tmp_path / "networks" / "readers" / "_read.py").write_text("")
    assert fingerprint(_code.computing_files(tmp_path)) == before
    (tmp_path / "simulation" / "_quarantine.py").write_text("")
    assert fingerprint(_code.computing_files(tmp_path)) != before


_KILLED = """
import os, sys, psutil, pytest
from sweep_helpers import ct, cut_finely, mixed_plan
cut_finely(pytest.MonkeyPatch())
def die(share):
    if share > 0.4:
        psutil.Process().kill()
ct.sweep(mixed_plan(), rng=1, store=sys.argv[1], progress=die)
"""


def test_a_killed_process_is_resumed(tmp_path, monkeypatch, unbroken):
    paths = os.pathsep.join([str(Path(__file__).parents[1]), str(PACKAGE.parent)])
    command = [sys.executable, "-c", _KILLED, str(tmp_path)]
    killed = subprocess.run(command, env={**os.environ, "PYTHONPATH": paths}, capture_output=True)
    assert killed.returncode != 0
    assert killed.stderr == b""
    kept = stored_runs(tmp_path)
    assert 0 < kept < ALL_RUNS
    lengths = count_runs(monkeypatch)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)
    assert sum(lengths) == ALL_RUNS - kept


def test_ctrl_c_stops_the_threads_and_keeps_what_is_finished(tmp_path):
    hours = ct.Experiment(ct.ContactTracing(0.9, 0), TRIANGLES, 50_000, runs=10**7)
    pressed = []

    def press(share):
        if share and not pressed:
            pressed.append(share)
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        ct.sweep([hours], rng=1, store=tmp_path, progress=press)
    assert stored_runs(tmp_path) >= round(pressed[0] * hours.runs) > 0
    for thread in threading.enumerate():
        if thread.name == "cliquetrace-sweep":
            thread.join(60)
            assert not thread.is_alive()


def _flip_a_bit(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        place = archive.getinfo("runs.npy").header_offset + 200
    return content[:place] + bytes([content[place] ^ 4]) + content[place + 1 :]


@pytest.mark.parametrize("damage", [lambda c: c[: len(c) // 2], lambda c: b"", _flip_a_bit])
def test_a_damaged_piece_is_computed_again(tmp_path, monkeypatch, unbroken, damage):
    ct.sweep(mixed_plan(), rng=1, store=tmp_path)
    [piece] = tmp_path.glob("*/0-41.npz")
    piece.write_bytes(damage(piece.read_bytes()))
    lengths = count_runs(monkeypatch)
    with pytest.warns(RuntimeWarning, match=r"0-41\.npz is damaged"):
        assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)
    assert sum(lengths) == 41


def test_a_piece_of_another_experiment_is_not_believed(tmp_path, unbroken):
    ct.sweep(mixed_plan(), rng=2, store=tmp_path / "other")
    ct.sweep(mixed_plan(), rng=1, store=tmp_path / "store")
    shutil.copy(*tmp_path.glob("other/*/0-30.npz"), *tmp_path.glob("store/*/0-30.npz"))
    with pytest.warns(RuntimeWarning, match="describes other runs"):
        assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path / "store"), unbroken)


def test_a_newer_format_is_computed_again(tmp_path, monkeypatch, unbroken):
    with monkeypatch.context() as future:
        future.setattr(_store, "FORMAT", _store.FORMAT + 1)
        ct.sweep(mixed_plan()[:1], rng=1, store=tmp_path)
    with pytest.warns(RuntimeWarning, match="newer cliquetrace"):
        assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)


def test_a_full_disk_is_reported_and_keeps_what_was_written(tmp_path, monkeypatch, unbroken):
    room = [8000]

    class FillingUp(io.FileIO):
        def write(self, content):
            written = super().write(content[: room[0]])
            room[0] -= written
            if written < len(content):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as small_disk:
        cut_finely(small_disk)
        small_disk.setattr(_atomic, "open", FillingUp, raising=False)
        with pytest.raises(OSError, match=r"cannot write to the store .* to resume") as caught:
            ct.sweep(mixed_plan(), rng=1, store=tmp_path)
    assert caught.value.errno == errno.ENOSPC
    assert not list(tmp_path.rglob("*.part"))
    kept, lengths = stored_runs(tmp_path), count_runs(monkeypatch)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)
    assert 0 < kept == ALL_RUNS - sum(lengths)


@pytest.mark.filterwarnings("error")
def test_two_writers_at_once(tmp_path, monkeypatch, unbroken):
    cut_finely(monkeypatch)
    both = threading.Barrier(2, timeout=60)

    def write(plan):
        def start_together(share):
            if not started:
                started.append(both.wait())

        started = []
        return ct.sweep(plan, rng=1, store=tmp_path, progress=start_together)

    with ThreadPoolExecutor(2) as pool:
        forwards, backwards = pool.map(write, [mixed_plan(), mixed_plan()[::-1]])
    assert_same(forwards, unbroken)
    assert_same(backwards[::-1], unbroken)
    assert stored_runs(tmp_path) == ALL_RUNS
    lengths = count_runs(monkeypatch)
    assert_same(ct.sweep(mixed_plan(), rng=1, store=tmp_path), unbroken)
    assert lengths == []


def test_pieces_that_overlap_are_not_counted_twice(tmp_path, monkeypatch, unbroken):
    ct.sweep(mixed_plan()[1:2], rng=1, store=tmp_path)
    [whole] = tmp_path.glob("*/*.npz")
    with np.load(whole) as archive:
        shelf = _store.Shelf(tmp_path, json.loads(archive["about.json"])["experiment"])
    [(_, tallies)] = shelf.read()
    whole.unlink()
    for start, stop in ((2, 9), (2, 5), (7, 14), (20, 30)):
        shelf.write(range(start, stop), tallies._replace(runs=tallies.runs[:, start:stop]))
    lengths = count_runs(monkeypatch)
    assert_same(ct.sweep(mixed_plan()[1:2], rng=1, store=tmp_path), unbroken[1:2])
    assert sum(lengths) == 2 + 11


def test_the_sample_of_format_1_opens(tmp_path):
    """Never regenerate this sample: add one for each new format."""
    store = shutil.copytree(Path(__file__).parent / "store_format_1", tmp_path / "store")
    [piece] = store.glob("*/*.npz")
    with np.load(piece, allow_pickle=False) as archive:
        about = json.loads(archive["about.json"])
    assert (about["format"], about["experiment"]["model"]) == (1, "ContactTracing")
    [(runs, tallies)] = _store.Shelf(store, about["experiment"]).read()
    outbreaks = tallies.outbreaks(4)
    # Certain transmission along a path of four people, from one end, stopped at three cases.
    assert runs == range(2)
    assert outbreaks.infected.tolist() == [3, 3]
    assert outbreaks.quarantined.tolist() == [0, 0]
    assert outbreaks.steps.tolist() == [2, 2]
    assert outbreaks.stopped.tolist() == [True, True]
    assert outbreaks.courses.new_cases.tolist() == [[1, 1, 1]] * 2
    assert outbreaks.courses.susceptible.tolist() == [[3, 2, 1]] * 2
