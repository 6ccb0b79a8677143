"""Which code computes a piece. Results of other code are never served or mixed in."""

from pathlib import Path

import numpy as np

from cliquetrace._source import fingerprint

_PACKAGE = Path(__file__).parents[2]
_INCLUDED = ("models.py", "_jit.py", "_lanes.py", "_random.py", "networks/*.py", "simulation/*.py")
_EXCLUDED = ("__init__.py", "_summary.py", "_estimate.py")


def computing_files(package: Path = _PACKAGE) -> list[Path]:
    found = (path for pattern in _INCLUDED for path in package.glob(pattern))
    return sorted(path for path in found if path.name not in _EXCLUDED)


# Taken on import: after an edit, a running process still computes with the code that it loaded.
CODE = {"source": fingerprint(computing_files()), "numpy": np.__version__}
