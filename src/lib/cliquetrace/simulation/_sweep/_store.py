"""Finished pieces on disk. docs/sweeps.md describes the format."""

import contextlib
import io
import json
import os
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cliquetrace._atomic import write_atomically
from cliquetrace.simulation._experiment import digest
from cliquetrace.simulation._sweep._tallies import RUN_FIELDS, STEP_FIELDS, Tallies

FORMAT = 1

_PIECE_NAME = re.compile(r"(0|[1-9][0-9]*)-([1-9][0-9]*)\.npz")


class _NewerFormat(Exception):
    pass


def prepared(store: str | os.PathLike[str]) -> Path:
    """Make the store's directory, so that a bad path fails before anything is computed."""
    if not isinstance(store, str | os.PathLike) or store == "":
        raise ValueError(f"store must be the path of a directory, got {store!r}")
    path = Path(store).expanduser().absolute()
    if path.exists() and not path.is_dir():
        raise ValueError(f"store must be a directory, but {path} is a file")
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OSError(error.errno, f"cannot make the store {path}: {error.strerror}") from None
    return path


class Shelf:
    """The directory that holds the pieces of one description: experiment, seed and code.

    A piece's content follows from its name, so writers need no lock: any of them may replace a
    piece, or remove it once the whole experiment is there.
    """

    def __init__(self, store: Path, description: dict[str, Any]) -> None:
        self._description = description
        self._directory = store / digest(description)

    def read(self) -> list[tuple[range, Tallies]]:
        """Sound pieces that do not overlap, in order."""
        found, covered = [], 0
        for runs in sorted(self._listed(), key=lambda runs: (runs.start, -runs.stop)):
            if runs.start >= covered and (tallies := self._read(runs)) is not None:
                found.append((runs, tallies))
                covered = runs.stop
        return found

    def write(self, runs: range, tallies: Tallies) -> None:
        content = _encode(self._about(runs), tallies)
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            # A piece lost in a power cut fails its checksum and is computed again.
            write_atomically({self._path(runs): content}, durable=False)
        except OSError as error:
            raise OSError(
                error.errno,
                f"cannot write to the store {self._directory.parent}: {error.strerror}. "
                "What it holds is kept; mend this and run again to resume",
            ) from None
        if len(runs) == self._description["runs"]:
            for other in self._listed():
                if other != runs:
                    self._remove(other)

    def _read(self, runs: range) -> Tallies | None:
        path = self._path(runs)
        try:
            return _decode(path.read_bytes(), self._about(runs))
        except FileNotFoundError:  # another writer has just merged it
            return None
        except _NewerFormat:
            fault = "has the format of a newer cliquetrace"
        except MemoryError:
            raise
        except Exception as error:  # zipfile, zlib and NumPy each fail in several ways
            fault = f"is damaged ({error})"
            self._remove(runs)
        warnings.warn(
            f"{path} {fault}, so its runs are computed again", RuntimeWarning, stacklevel=2
        )
        return None

    def _listed(self) -> list[range]:
        try:
            names = os.listdir(self._directory)
        except FileNotFoundError:
            return []
        ends = (map(int, match.groups()) for match in map(_PIECE_NAME.fullmatch, names) if match)
        return [range(start, stop) for start, stop in ends]

    def _remove(self, runs: range) -> None:
        with contextlib.suppress(OSError):
            self._path(runs).unlink()

    def _path(self, runs: range) -> Path:
        return self._directory / f"{runs.start}-{runs.stop}.npz"

    def _about(self, runs: range) -> dict[str, Any]:
        ends = {"start": runs.start, "stop": runs.stop}
        return {"format": FORMAT, **ends, "experiment": self._description}


def _encode(about: dict[str, Any], tallies: Tallies) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("about.json", json.dumps(about))
        for name, counts in tallies._asdict().items():
            if counts is not None:
                narrow = counts.astype(np.min_scalar_type(counts.max()), order="C")
                with archive.open(f"{name}.npy", "w", force_zip64=narrow.nbytes > 2**30) as member:
                    np.save(member, narrow, allow_pickle=False)
    return buffer.getvalue()


def _decode(content: bytes, expected: dict[str, Any]) -> Tallies:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        about = json.loads(archive.read("about.json"))
        if about["format"] > FORMAT:
            raise _NewerFormat
        if any(about[key] != expected[key] for key in ("start", "stop", "experiment")):
            raise ValueError("it describes other runs than its name says")

        def counts(name: str, shape: tuple[int, int]) -> NDArray[Any]:
            # Reading the whole member first is what verifies its checksum.
            array: NDArray[Any] = np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
            if array.shape != shape or array.dtype.kind != "u":
                raise ValueError(f"{name} has the wrong shape or type")
            return array

        n_runs = about["stop"] - about["start"]
        tallies = Tallies(counts("runs.npy", (len(RUN_FIELDS), n_runs)), None)
        if not about["experiment"]["record"]:
            return tallies
        n_steps = n_runs + int(tallies.steps.sum())
        return tallies._replace(courses=counts("courses.npy", (len(STEP_FIELDS), n_steps)))
