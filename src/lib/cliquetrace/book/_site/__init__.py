"""The web site: executed chapters turned into pages, by Jupyter Book and an extension of ours."""

import shutil
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from cliquetrace.book import _publish
from cliquetrace.book._book import Book


def build(book: Book) -> Path:
    """Build the site from the chapters' saved runs, and return its folder.

    Any warning fails the build. A chapter with no run that is up to date gets a page that says so.
    """
    scratch = book.work / "site"
    shutil.rmtree(scratch, ignore_errors=True)
    status = build_sphinx(
        str(book.source),
        str(scratch / "html"),
        noconfig=True,
        path_config=book.source / "_config.yml",
        confoverrides={
            "external_toc_path": "_toc.yml",
            "latex_individualpages": False,
            "cliquetrace_out": str(book.out.resolve()),
        },
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    if isinstance(status, KeyboardInterrupt):
        raise status
    if status:
        raise RuntimeError("the site has the warnings or errors above, so it was not written")
    _publish.publish(scratch / "html", book.out / "html")
    shutil.rmtree(scratch)
    return book.out / "html"
