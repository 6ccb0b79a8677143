"""Run Sphinx on the book in the folder SOURCE, with the runs in SCRATCH/runs, into SCRATCH/html."""

import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

source, scratch = map(Path, sys.argv[1:])
status = build_sphinx(
    str(source),
    str(scratch / "html"),
    noconfig=True,
    path_config=source / "_config.yml",
    confoverrides={
        "external_toc_path": "_toc.yml",
        "latex_individualpages": False,
        "cliquetrace_runs": str(scratch / "runs"),
    },
    quiet=True,
    warningiserror=True,
    keep_going=True,
)
sys.exit(1 if status else 0)
