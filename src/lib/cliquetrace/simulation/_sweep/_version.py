"""What decides a seed's runs. Results of another version are never served or mixed in."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from cliquetrace._source import fingerprint

#: Raise this whenever a seed's runs change. tests/simulation/test_recorded_runs.py tells when.
RESULTS = 1

_PACKAGE = Path(__file__).parents[2]
_COMPUTING = ("models.py", "_jit.py", "_lanes.py", "_random.py", "networks/*.py", "simulation/*.py")

# Format 1 names only the source and NumPy. This is the source of the release that wrote it, and
# these are the NumPy releases that are known to have these streams.
_FORMAT_1_SOURCE = "95c1feec2111dc3fb1b1bf91adb167c36addb208fdb4d2921c33e4d53e6c280f"
_FORMAT_1_NUMPYS = ("2.0.", "2.1.", "2.2.", "2.3.", "2.4.")
_FORMAT_1_STREAMS = "cccb5080"


def _numpy_streams() -> str:
    """A hash of each kind of draw that we take from NumPy, which may change any of them."""
    rng, count = np.random.default_rng(2**100), 4096
    draws = [
        rng.integers(2**64, size=count, dtype=np.uint64),
        rng.random(count) * 2**53,
        # Rounded as the sampler does, since the last digits differ between processors.
        rng.pareto(1.5, count) * 100,
    ]
    return hashlib.sha256(b"".join(d.astype("<u8").tobytes() for d in draws)).hexdigest()[:8]


# Taken on import: after an edit, a running process still computes with the code that it loaded.
CODE: dict[str, Any] = {
    "results": RESULTS,
    "streams": _numpy_streams(),
    "source": fingerprint(path for pattern in _COMPUTING for path in _PACKAGE.glob(pattern)),
    "numpy": np.__version__,
}


def version_of(code: dict[str, Any]) -> str:
    """A name that is equal for two records of code if they give the same runs."""
    if "results" in code:
        return f"v{code['results']}-{code['streams']}"
    if code["source"] == _FORMAT_1_SOURCE:
        if code["numpy"] == CODE["numpy"]:
            return f"v1-{CODE['streams']}"
        if code["numpy"].startswith(_FORMAT_1_NUMPYS):
            return f"v1-{_FORMAT_1_STREAMS}"
    return f"{code['source']}-{code['numpy']}"
